import type { Address, Cancel, Listener, Reply } from '@anyevent/core/backend';
import type { Reports, ServiceName } from '../protocol.js';
import { perform } from './operation.js';
import { type MainEndpoint, Relay } from './relay.js';

/** Starts a listening service in the relay thread, and calls `accept` for each of its connections. */
export function acceptConnections<A extends Address>(
  service: ServiceName,
  request: unknown,
  reply: Reply<Listener<A>>,
  accept: (relay: Relay, info: Reports['accepted']) => void,
): Cancel {
  const relay = Relay.get();
  return perform(relay, service, request, reply, ({ value }, id) =>
    boundSocket(relay, id, value as A, {
      accepted(info): void {
        relay.send(id, 'credit', 1);
        accept(relay, info);
      },
      lost: (error) => reply.reject(error),
    }),
  );
}

export function boundSocket<A>(relay: Relay, id: number, address: A, endpoint: MainEndpoint): Listener<A> {
  relay.endpoints.set(id, endpoint);
  return {
    address,
    close(): void {
      relay.close(id);
      // The address must be free on return, also for another process.
      relay.flush();
    },
  };
}
