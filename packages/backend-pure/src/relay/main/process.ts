import { realpathSync, statSync } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import { checkSignal, HONOURS } from '@anyevent/backend-node/internal';
import type { Loop, ProcessHooks, Reply, Spawned, Stream } from '@anyevent/core/backend';
import { perform } from './operation.js';
import { Relay } from './relay.js';
import { RelayStream } from './stream.js';

export function processHooks(loop: Loop): ProcessHooks {
  const spawn: ProcessHooks['spawn'] = (request, exited, reply, groupEnded) => {
    const relay = Relay.get();
    // The thread's environment is a snapshot, and the directory may have changed again by the time that it acts.
    const cwd = absolute(request.cwd);
    const current = { ...request, env: request.env ?? { ...process.env }, cwd: cwd ?? request.cwd };
    let endHold: (() => void) | undefined;
    const answered: Reply<Spawned> = {
      resolve(child): void {
        reply.resolve(child);
        endHold?.();
      },
      reject(error): void {
        reply.reject(error);
        endHold?.();
      },
    };
    const cancel = perform<Spawned>(relay, 'process.spawn', current, answered, ({ value, streams }, id) => {
      const [stdio, stderr] = streams.map((info) => new RelayStream(loop, relay, info));
      let running = true;
      relay.endpoints.set(id, {
        exited(exit): void {
          running = false;
          if (!request.group) relay.endpoints.delete(id);
          exited(exit);
        },
        groupEnded(): void {
          relay.endpoints.delete(id);
          groupEnded?.();
        },
        // The relay thread has died, so the exit status is unknown.
        lost(): void {
          if (running) exited({ code: null, signal: null });
          if (request.group) groupEnded?.();
        },
      });
      return {
        pid: value as number,
        stdio: stdio as Stream,
        stderr,
        kill(signal): void {
          checkSignal('signal', signal);
          relay.send(id, 'kill', signal);
        },
      };
    });
    if (cwd === undefined) relay.flush();
    if (request.killAfter === undefined) return cancel;
    // The thread would only send SIGTERM. So wait for the child, and let core end it, with SIGKILL if need be.
    return () => {
      endHold = loop.hold();
    };
  };
  spawn.honours = HONOURS.spawn;
  return { spawn };
}

/**
 * Resolves `directory` against the current one. Returns undefined if that was removed or is unreachable by name. The
 * path is not normalised, because only the system knows where 'link/..' leads, and `process.cwd()` may be outdated.
 */
function absolute(directory: string | undefined): string | undefined {
  if (directory !== undefined && isAbsolute(directory)) return directory;
  try {
    const current = realpathSync.native('.');
    statSync(current);
    return directory === undefined ? current : `${current}${sep}${directory}`;
  } catch {
    return undefined;
  }
}
