import type { Cancel, Reply } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import type { Result, Service } from '../protocol.js';
import type { Relay } from './relay.js';

/**
 * Runs a one-shot operation in the relay thread. `adopt` makes the hook's result; if that lives on, as a listener
 * does, it registers an endpoint under the operation's id.
 */
export function perform<T>(
  relay: Relay,
  service: Service,
  request: unknown,
  reply: Reply<T>,
  adopt: (result: Result, id: number) => T = ({ value }) => value as T,
): Cancel {
  const id = relay.start(service, request);
  relay.endpoints.set(id, {
    resolved(result): void {
      relay.endpoints.delete(id);
      reply.resolve(adopt(result, id));
    },
    failed(error): void {
      relay.endpoints.delete(id);
      reply.reject(unpackError(error));
    },
    lost: (error) => reply.reject(error),
  });
  return () => relay.close(id);
}
