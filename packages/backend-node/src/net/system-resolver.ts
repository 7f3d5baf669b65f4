// The system's resolver runs on Node's small thread pool, and its calls cannot be cancelled. Identical queries
// therefore share one call. Otherwise, the retries for one slow name would occupy every thread.
import type { Cancel, Reply } from '@anyevent/core/backend';

type Done = (error: unknown, answer: string[]) => void;

/** The replies that wait for each pending call. */
const waiting = new Map<string, Set<Reply<string[]>>>();

function share(key: string, reply: Reply<string[]>, start: (done: Done) => void): Cancel {
  const pending = waiting.get(key);
  const replies = (pending ?? new Set()).add(reply);
  if (pending) return () => replies.delete(reply);
  const done: Done = (error, answer) => {
    waiting.delete(key);
    for (const each of replies) {
      if (error) each.reject(error);
      else each.resolve([...answer]);
    }
  };
  waiting.set(key, replies);
  try {
    start(done);
  } catch (error) {
    done(error, []);
  }
  return () => replies.delete(reply);
}

export function systemLookup(host: string, reply: Reply<string[]>): Cancel {
  return share(`addresses of ${host.toLowerCase()}`, reply, (done) =>
    process.getBuiltinModule('node:dns').lookup(host, { all: true }, (error, found) => {
      done(error, error ? [] : found.map(({ address }) => address));
    }),
  );
}

export function systemReverse(ip: string, reply: Reply<string[]>): Cancel {
  return share(`names of ${ip}`, reply, (done) =>
    process.getBuiltinModule('node:dns').lookupService(ip, 0, (error, name) => done(error, [name])),
  );
}
