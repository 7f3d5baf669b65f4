import { isClusterWorker } from '#host/process';
import { AnyEventError, type Reply, toAnyEventError } from '../../runtime/index.js';

/** Wraps a Reply so that an EADDRINUSE in a cluster worker suggests the option `shared`. */
export function suggestingShared<T>(reply: Reply<T>): Reply<T> {
  return {
    resolve: (value) => reply.resolve(value),
    reject(failure): void {
      const error = toAnyEventError(failure);
      const helps = error.code === 'EADDRINUSE' && isClusterWorker();
      const message = `${error.message}; to serve one port from all workers of a cluster, set the option shared: true`;
      reply.reject(helps ? new AnyEventError(error.code, message, { cause: error.cause }) : failure);
    },
  };
}
