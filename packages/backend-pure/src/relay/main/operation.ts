import type { Cancel, Reply } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import type { ServiceName, ServiceResult } from '../protocol.js';
import type { Relay } from './relay.js';

/**
 * Runs a one-shot operation in the relay thread. `adopt` creates the hook's result. For a long-lived result such as a
 * listener, `adopt` also registers an endpoint under the operation's id.
 */
export function perform<T>(
  relay: Relay,
  service: ServiceName,
  request: unknown,
  reply: Reply<T>,
  adopt: (result: ServiceResult, id: number) => T = ({ value }) => value as T,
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
