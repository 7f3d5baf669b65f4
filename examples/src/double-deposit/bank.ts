import { type Future, Handle, jsonLines, type Server, tcpServer } from '@anyevent/core';

export interface Deposit {
  /** The bank books each id once, so that a client can safely ask again. */
  id: string;
  amount: number;
}

export interface Receipt {
  balance: number;
}

/** Serves one account, which starts empty. */
export function serveBank(port: number): Future<Server> {
  const booked = new Set<string>();
  let balance = 0;
  return tcpServer({ host: '0.0.0.0', port }, (stream) => {
    // A client that gives up resets its connection, and the bank ignores that error.
    const client = new Handle({ stream, onError: (): void => {} });
    client.readEach(jsonLines<Deposit>(), ({ id, amount }) => {
      if (!booked.has(id)) balance += amount;
      booked.add(id);
      client.pushWrite(jsonLines<Receipt>(), { balance });
    });
  });
}
