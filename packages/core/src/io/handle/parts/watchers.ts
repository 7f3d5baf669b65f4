// The watchers that the parts use. They are listed as the Handle's, and the end of their scope ends the whole Handle.

import type { Watcher } from '../../../runtime/index.js';
import { closedError, Hold, IoWatcher, type Poll, type Stream, TimeoutWatcher } from '../../../runtime/index.js';
import type { PartDelegate } from './delegate.js';

/** Watches the Handle's stream, and fails the Handle if other code closes that stream. */
export class StreamWatcher extends IoWatcher {
  declare readonly stream: Stream;
  readonly part: { onReady(): void };
  private readonly delegate: PartDelegate;

  constructor(delegate: PartDelegate, stream: Stream, poll: Poll, part: { onReady(): void }) {
    super(stream, poll, notifyPart as () => void);
    this.delegate = delegate;
    this.part = part;
  }

  override start(): this {
    if (this.stream.closed) this.orphan();
    return super.start();
  }

  override orphan(): void {
    this.stop();
    this.delegate.fail(closedError(), 'method');
  }

  override abandon(): void {
    this.delegate.abandon();
  }

  protected override describe(): [string, string] {
    return ['handle', super.describe()[1]];
  }
}

/** All Handles share this callback, which saves a closure for each. */
function notifyPart(watcher: StreamWatcher): void {
  watcher.part.onReady();
}

export class PartTimer extends TimeoutWatcher {
  private readonly delegate: PartDelegate;
  private readonly purpose: string;

  constructor(delegate: PartDelegate, purpose: string, callback: () => void) {
    super(delegate.loop, 0, callback);
    this.delegate = delegate;
    this.purpose = purpose;
  }

  override abandon(): void {
    this.delegate.abandon();
  }

  protected override describe(): [string, string] {
    return ['handle', `${this.purpose} of ${this.delegate.label}`];
  }
}

/** Keeps the loop alive while a part waits for the peer. */
export class PartHold extends Hold {
  private readonly delegate: PartDelegate;
  private peerIsExternal = true;

  constructor(delegate: PartDelegate, description: string) {
    super(delegate.loop, 'handle', description);
    this.delegate = delegate;
  }

  /** Only this loop can make an in-memory peer send, so a blocking wait for such a peer can be a deadlock. */
  override get external(): boolean {
    return this.peerIsExternal;
  }

  startOn(stream: Stream): void {
    this.peerIsExternal = stream.kind !== 'memory';
    this.start();
  }

  override abandon(): void {
    this.delegate.abandon();
  }
}

export function setReferenced(watcher: Watcher | undefined, referenced: boolean): void {
  if (referenced) watcher?.ref();
  else watcher?.unref();
}
