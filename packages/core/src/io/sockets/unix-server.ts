import { atExit } from '#host/process';
import type { Address } from '../../runtime/index.js';
import { StreamServer } from './server.js';

const listening = new Set<UnixServer>();
let watchingExit = false;

function stopAll(): void {
  for (const server of listening) server.stop();
}

/** A server that stops when the process exits, so that it leaves no socket file behind. */
export class UnixServer extends StreamServer<Address> {
  protected override attach(): void {
    super.attach();
    listening.add(this);
    if (!watchingExit) atExit(stopAll);
    watchingExit = true;
  }

  protected override detach(): void {
    listening.delete(this);
    super.detach();
  }
}
