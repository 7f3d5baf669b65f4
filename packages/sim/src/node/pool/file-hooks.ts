import { fileHooks } from '@anyevent/backend-node/internal';
import type { FileHooks, Reply } from '@anyevent/core/backend';
import type { NodeProcess } from '../base/node-process.js';
import { closeQuietly } from './files.js';

/**
 * The `file` capability of a machine. It calls node:fs on that machine, so it sees the same disk as the machine's other
 * code. The files that are still open when the machine stops are closed.
 */
export function machineFileHooks(getProcess: () => NodeProcess): FileHooks {
  /** For each open descriptor, the function that withdraws its closing. */
  const openFiles = new Map<unknown, () => void>();

  const tracking = (reply: Reply<unknown>): Reply<number> => ({
    resolve(fd): void {
      openFiles.set(
        fd,
        getProcess().onExit(() => closeQuietly(fd)),
      );
      reply.resolve(fd);
    },
    reject: (error) => reply.reject(error),
  });

  return {
    resolve: (path, folder) => fileHooks.resolve(path, folder),
    call(call, reply): void {
      getProcess().inside(() => {
        if (call.name === 'close') {
          openFiles.get(call.args[0])?.();
          openFiles.delete(call.args[0]);
        }
        fileHooks.call(call, call.name === 'open' ? (tracking(reply) as Reply<unknown>) : reply);
      });
    },
  };
}
