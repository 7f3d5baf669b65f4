import { existsSync, fstatSync } from 'node:fs';
import { resolve } from 'node:path';
import {
  AnyEventError,
  type Cancel,
  type FdHooks,
  type Loop,
  type ProcessHooks,
  type Spawned,
  type Stream,
} from '@anyevent/core/backend';
import { perform } from './operation.js';
import { Relay } from './relay.js';
import { isSignal } from './signals.js';
import { RelayStream } from './stream.js';

class DescriptorStream extends RelayStream {
  /** The caller knows the descriptor, and so can tell whether it has been closed. */
  protected override release(linger: number): void {
    super.release(linger);
    this.relay.flush();
  }
}

export function fdHooks(loop: Loop): FdHooks {
  return {
    open(fd): Stream {
      // This comes first: the number of a closed descriptor may be given to one of the starting thread's own.
      const kind = kindOf(fd);
      const relay = Relay.get();
      return new DescriptorStream(loop, relay, { id: relay.start('fd.open', fd), kind });
    },
  };
}

function kindOf(fd: number): Stream['kind'] {
  try {
    const stats = fstatSync(fd);
    if (!stats.isDirectory()) return stats.isSocket() ? 'socket' : 'pipe';
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EBADF') throw cause;
    throw new AnyEventError('EBADF', `descriptor ${fd} is not open`, { cause });
  }
  throw new AnyEventError('EISDIR', `descriptor ${fd} is a directory`);
}

export function processHooks(loop: Loop): ProcessHooks {
  return {
    spawn(request, exited, reply): Cancel {
      const relay = Relay.get();
      // The thread's environment is a snapshot, and the directory may have changed again by the time that it acts.
      const current = { ...request, env: request.env ?? { ...process.env }, cwd: absolute(request.cwd) };
      return perform<Spawned>(relay, 'process.spawn', current, reply, ({ value, streams }, id) => {
        const [stdio, stderr] = streams.map((info) => new RelayStream(loop, relay, info));
        relay.endpoints.set(id, {
          exited(exit): void {
            relay.endpoints.delete(id);
            exited(exit);
          },
          // Nobody is left who could learn how it ends.
          lost: () => exited({ code: null, signal: null }),
        });
        return {
          pid: value as number,
          stdio: stdio as Stream,
          stderr,
          kill(signal): void {
            if (!isSignal(signal)) throw new TypeError(`signal must be a signal that this system has, not "${signal}"`);
            relay.send(id, 'kill', signal);
          },
        };
      });
    },
  };
}

/** A child can still inherit a current directory that was removed or renamed, but not be told its name. */
function absolute(directory: string | undefined): string | undefined {
  try {
    return existsSync(process.cwd()) ? resolve(directory ?? '.') : directory;
  } catch {
    return directory;
  }
}
