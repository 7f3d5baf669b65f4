import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import { expect } from 'vitest';

export const ignore = () => {};

export const failureOf = (run) =>
  run.then(
    () => expect.unreachable('the run passed'),
    (error) => error,
  );

/** A server that answers each line with what `answer` gives. */
export const serveLines = (answer = (text) => text) =>
  ae.tcpServer({ host: '0.0.0.0', port: 7 }, (stream) => {
    const peer = new ae.Handle({ stream, onError: ignore });
    peer.readEach(ae.line(), (text) => peer.pushWrite(ae.line(), answer(text)));
  });

export const echo = () => serveLines();

export const connect = async (host) => new ae.Handle({ stream: await ae.tcpConnect(`${host}:7`), onError: ignore });

export function ask(handle, text) {
  handle.pushWrite(ae.line(), text);
  return handle.read(ae.line());
}

/** When each event of these kinds happened. */
export const timesOf = (sim, ...kinds) =>
  sim.trace.filter(({ kind }) => kinds.includes(kind)).map(({ kind, at }) => `${kind} ${at}`);

/** A client that sends a deposit again if its connection breaks, to a bank that books each one it hears. */
export async function deposits(sim) {
  const booked = [];
  sim.host('bank', () => serveLines((id) => String(booked.push(id))));
  const chaos = sim.chaos({ machines: ['bank'], duration: 3000, every: 60 });
  let bank = null;
  for (let id = 0; !chaos.ready; await ae.sleep(40)) {
    try {
      bank ??= await connect('bank');
      await ask(bank, `deposit ${id}`);
      id++;
    } catch {
      bank = null;
    }
  }
  assert(booked.length === new Set(booked).size, `${booked.length} bookings for ${new Set(booked).size} deposits`);
}
