import type { Loop } from '@anyevent/core/backend';
import type { StreamInfo } from '../protocol.js';
import type { MainEndpoint, Relay } from './relay.js';
import { RelayStream } from './stream.js';

/** A WebSocket in the relay thread. It ends with a close frame, and the process must stay until that has left. */
export class RelayWebSocket extends RelayStream {
  private hasParted = false;
  private endHold: (() => void) | undefined = undefined;

  constructor(loop: Loop, relay: Relay, info: StreamInfo) {
    super(loop, relay, info);
    const remote = relay.endpoints.get(info.id) as MainEndpoint;
    relay.endpoints.set(info.id, {
      ...remote,
      parted: () => this.stopWaiting(),
      lost: (error) => {
        remote.lost?.(error);
        this.stopWaiting();
      },
    });
  }

  protected override get isDone(): boolean {
    return super.isDone && !this.endHold;
  }

  protected override sendEnd(): void {
    if (this.hasParted) return;
    this.hasParted = true;
    this.endHold = this.loop.hold();
    this.relay.send(this.info.id, 'part', undefined);
  }

  protected override release(linger: number): void {
    this.sendEnd();
    super.release(linger);
  }

  private stopWaiting(): void {
    this.hasParted = true;
    this.endHold?.();
    this.endHold = undefined;
    this.settle(0);
  }
}
