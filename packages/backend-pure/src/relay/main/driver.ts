import { HostDriver } from '../../scheduler/host-driver.js';
import { perform } from './operation.js';
import { Relay } from './relay.js';

/** The driver of a loop whose sockets are in the relay thread. */
export class RelayDriver extends HostDriver {
  /** The thread polls too. Its reports keep their order, so its answer comes after all that it had found. */
  override afterPoll(done: () => void, blocked: boolean): void {
    super.afterPoll(() => {
      if (Relay.running) perform(Relay.running, 'loop.poll', undefined, { resolve: done, reject: done });
      else done();
    }, blocked);
  }
}
