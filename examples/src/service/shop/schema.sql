CREATE TABLE customers (name text PRIMARY KEY, total integer NOT NULL DEFAULT 0);

CREATE TABLE orders (
  id text PRIMARY KEY,
  customer text NOT NULL REFERENCES customers,
  price integer NOT NULL CHECK (price > 0),
  status text NOT NULL DEFAULT 'open'
);

INSERT INTO customers VALUES ('ada');
