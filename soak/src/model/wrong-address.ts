import * as ae from '@anyevent/core';
import type { DnsHooks } from '@anyevent/core/backend';
import type { Sim } from '@anyevent/sim';

/** Starts a machine that sends `greeting`, and then only listens. */
export function hostWrongAddress(sim: Sim, greeting: Uint8Array): void {
  sim.host('wrong', async () => {
    const server = await ae.tcpServer({ host: '0.0.0.0', port: 1 }, (stream) => {
      server.stop();
      const peer = new ae.Handle({ stream, onRead: (buffer) => buffer.take(), onEof: () => {}, onError: () => {} });
      peer.pushWrite(greeting);
    });
  });
}

/** Returns that machine's address ahead of the right one, for any name, so that a Handle has to `retry()`. */
export function wrongAddressFirst(system: DnsHooks): DnsHooks {
  return {
    ...system,
    lookup(host, reply) {
      const reject = (error: unknown): void => reply.reject(error);
      const resolve = (wrong: string[]): unknown =>
        system.lookup(host, { resolve: (right) => reply.resolve([...wrong, ...right]), reject });
      return system.lookup('wrong', { resolve, reject });
    },
  };
}
