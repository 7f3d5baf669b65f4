import { statDescriptor } from '@anyevent/backend-node/internal';
import type { FdHooks, Loop, Stream } from '@anyevent/core/backend';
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

export function fdHooks(loop: Loop): FdHooks {
  return {
    open(fd): Stream {
      // Check first, because starting the thread may reuse the number of a closed descriptor.
      const stats = statDescriptor(fd);
      const isShared = fd <= 2 ? !stats.isFile() : process.getBuiltinModule('node:tty').isatty(fd);
      const StreamClass = isShared ? SharedInputStream : DescriptorStream;
      const relay = Relay.get();
      return new StreamClass(loop, relay, {
        id: relay.start('fd.open', fd),
        kind: stats.isSocket() ? 'socket' : 'pipe',
      });
    },
  };
}
