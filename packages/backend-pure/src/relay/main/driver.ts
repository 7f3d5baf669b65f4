import { NodeDriver } from '@anyevent/backend-node/internal';
import { perform } from './operation.js';
import { Relay } from './relay.js';

/** The driver of a loop whose sockets are in the relay thread. */
export class RelayDriver extends NodeDriver {
  /** The relay thread polls too. Its reports are ordered, so its reply arrives after every event that it found. */
  protected override poll(done: () => void, blocked: boolean): void {
    super.poll(() => {
      if (Relay.running) perform(Relay.running, 'loop.poll', undefined, { resolve: done, reject: done });
      else done();
    }, blocked);
  }
}
