import { fstatSync } from 'node:fs';
import { AnyEventError, type FdHooks, type Loop, type Stream } from '@anyevent/core/backend';
import { Relay } from './relay.js';
import { RelayStream } from './stream.js';

class DescriptorStream extends RelayStream {
  /** Waits for the thread, because the caller may count on the descriptor being closed on return. */
  protected override release(linger: number): void {
    super.release(linger);
    this.relay.flush();
  }
}

/** A terminal or standard input, which a child process may read too. */
class SharedInputStream extends DescriptorStream {
  /** Waits for the thread, because the program may hand the input to another reader as soon as this returns. */
  protected override suspendInput(): void {
    this.revokeCredit();
    this.relay.flush();
  }
}

function isSharedInput(fd: number): boolean {
  return fd <= 2 ? !fstatSync(fd).isFile() : process.getBuiltinModule('node:tty').isatty(fd);
}

export function fdHooks(loop: Loop): FdHooks {
  return {
    open(fd): Stream {
      // Check first, because starting the thread may reuse the number of a closed descriptor.
      const kind = kindOf(fd);
      const StreamClass = isSharedInput(fd) ? SharedInputStream : DescriptorStream;
      const relay = Relay.get();
      return new StreamClass(loop, relay, { id: relay.start('fd.open', fd), kind });
    },
  };
}

/** Throws if `fd` is not open, or is a directory. */
export function kindOf(fd: number): Stream['kind'] {
  try {
    const stats = fstatSync(fd);
    if (!stats.isDirectory()) return stats.isSocket() ? 'socket' : 'pipe';
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EBADF') throw cause;
    throw new AnyEventError('EBADF', `descriptor ${fd} is not open`, { cause });
  }
  throw new AnyEventError('EISDIR', `descriptor ${fd} is a directory`);
}
