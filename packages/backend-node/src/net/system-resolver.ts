// The system's resolver runs on Node's small thread pool, and a call cannot be given up. Equal questions therefore share
// one call, or the retries for one slow name would take every thread from all other names.
import type { Cancel, Reply } from '@anyevent/core/backend';

type Done = (error: unknown, answer: string[]) => void;

/** Those who wait for each call that is under way. */
const waiting = new Map<string, Set<Reply<string[]>>>();

function share(question: string, reply: Reply<string[]>, ask: (done: Done) => void): Cancel {
  const underWay = waiting.get(question);
  const replies = (underWay ?? new Set()).add(reply);
  if (underWay) return () => replies.delete(reply);
  const done: Done = (error, answer) => {
    waiting.delete(question);
    for (const each of replies) {
      if (error) each.reject(error);
      else each.resolve([...answer]);
    }
  };
  waiting.set(question, replies);
  try {
    ask(done);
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
