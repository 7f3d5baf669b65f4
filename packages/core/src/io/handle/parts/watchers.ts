// The parts' watchers. They are listed as the Handle's, and the end of their scope ends the whole Handle.

import type { Watcher } from '../../../runtime/index.js';
import { closedError, Hold, IoWatcher, type Poll, type Stream, TimeoutWatcher } from '../../../runtime/index.js';
import type { Reports } from './reports.js';

/** If the stream is closed behind the Handle's back, the Handle fails. */
export class StreamWatcher extends IoWatcher {
  declare readonly stream: Stream;
  private readonly reports: Reports;
  private readonly part: { onReady(): void };

  constructor(reports: Reports, stream: Stream, poll: Poll, part: { onReady(): void }) {
    super(stream, poll, tellPart as () => void);
    this.reports = reports;
    this.part = part;
  }

  override start(): this {
    if (this.stream.closed) this.orphan();
    return super.start();
  }

  override orphan(): void {
    this.stop();
    this.reports.fail(closedError(), 'method');
  }

  override abandon(): void {
    this.reports.abandon();
  }

  ready(): void {
    this.part.onReady();
  }

  protected override describe(): [string, string] {
    return ['handle', super.describe()[1]];
  }
}

/** One function for all handles, in place of a closure for each. */
function tellPart(watcher: StreamWatcher): void {
  watcher.ready();
}

export class PartTimer extends TimeoutWatcher {
  private readonly reports: Reports;
  private readonly purpose: string;

  constructor(reports: Reports, purpose: string, callback: () => void) {
    super(reports.loop, 0, callback);
    this.reports = reports;
    this.purpose = purpose;
  }

  override abandon(): void {
    this.reports.abandon();
  }

  protected override describe(): [string, string] {
    return ['handle', `${this.purpose} of ${this.reports.label}`];
  }
}

/** Stands for a wait for the peer. */
export class PartHold extends Hold {
  private readonly reports: Reports;
  private peerIsOutside = true;

  constructor(reports: Reports, description: string) {
    super(reports.loop, 'handle', description);
    this.reports = reports;
  }

  /** Only this loop can make an in-memory peer speak, so a blocked wait for a silent one is a deadlock. */
  override get external(): boolean {
    return this.peerIsOutside;
  }

  startOn(stream: Stream): void {
    this.peerIsOutside = stream.kind !== 'memory';
    this.start();
  }

  override abandon(): void {
    this.reports.abandon();
  }
}

export function setReferenced(watcher: Watcher | undefined, referenced: boolean): void {
  if (referenced) watcher?.ref();
  else watcher?.unref();
}
