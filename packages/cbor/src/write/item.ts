/**
 * A CBOR data item. A safe integer other than -0 is an integer, and any other number a float. A bigint is an integer
 * that is not safe, but fits in a head.
 */
export type Item = number | bigint | string | boolean | null | undefined | Compound;

/** An item that has an identity, and so can occur twice. */
export type Compound = Uint8Array | Item[] | Map<Item, Item> | Tag;

export class Tag {
  readonly number: number;
  content: Item;

  constructor(number: number, content: Item) {
    this.number = number;
    this.content = content;
  }
}
