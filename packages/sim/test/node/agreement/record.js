import { once } from 'node:events';

export const HOST = '127.0.0.1';

const SOCKET = ['lookup', 'connect', 'ready', 'secureConnect', 'data', 'end', 'finish', 'timeout', 'error', 'close'];

/** An error as its code and call, which are the same everywhere. */
export const brief = (error) => (error ? [error.code ?? error.message, error.syscall].filter(Boolean).join(' ') : 'ok');

/** What each party of a test sees, in order. How the parties interleave is up to the network, and is not recorded. */
export class Record {
  parties = {};

  note(party, ...facts) {
    this.parties[party] ??= [];
    this.parties[party].push(facts.join(' '));
  }

  /** Records these events of `emitter`, with the pieces of 'data' joined. Settles at its 'close'. */
  follow(party, emitter, events = SOCKET) {
    for (const event of events) {
      emitter.on(event, (value) => {
        const seen = this.parties[party] ?? [];
        if (event === 'data' && seen.at(-1)?.startsWith('data ')) seen.push(seen.pop() + value);
        else if (event === 'data' || typeof value === 'boolean') this.note(party, event, value);
        else if (value instanceof Error) this.note(party, event, brief(value));
        else this.note(party, event);
      });
    }
    return next(emitter, 'close');
  }
}

/** As `once`, but an 'error' does not end the wait. Gives the first argument. */
export const next = (emitter, event) => new Promise((resolve) => emitter.once(event, resolve));

export async function listen(server) {
  await once(server.listen(0, HOST), 'listening');
  return server.address().port;
}

export const stop = (server) => new Promise((resolve) => server.close(resolve));
