import { type Endpoint, Handle, jsonLines, sleep, withTimeout } from '@anyevent/core';
import type { Deposit, Receipt } from './bank.js';

const ATTEMPTS = 5;
const REPLY_TIMEOUT = 150;

async function send(bank: Endpoint, request: Deposit): Promise<Receipt> {
  using handle = new Handle({ connect: bank });
  handle.pushWrite(jsonLines<Deposit>(), request);
  return await withTimeout(REPLY_TIMEOUT, handle.read(jsonLines<Receipt>()));
}

/** Core's `retry` draws its waits at random. Fixed ones make the diagram easier to follow. */
async function retry<T>(attempt: () => Promise<T>): Promise<T> {
  for (let failures = 1; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (failures === ATTEMPTS) throw error;
      await sleep(100 * failures);
    }
  }
}

/** This version has a bug: each attempt gets a new id, so the bank cannot tell a retry from a second deposit. */
export function carelessDeposit(bank: Endpoint, amount: number): Promise<Receipt> {
  return retry(() => send(bank, { id: crypto.randomUUID(), amount }));
}

export function deposit(bank: Endpoint, amount: number): Promise<Receipt> {
  const id = crypto.randomUUID();
  return retry(() => send(bank, { id, amount }));
}
