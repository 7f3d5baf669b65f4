import { IoWatcher } from '../streams/io-watcher.js';
import { closedError, type Poll, type Stream } from '../streams/stream.js';
import { TimerWatcher } from '../watchers/timer.js';
import type { Engine } from './engine.js';

/** A Handle's watcher of its stream. If the stream is closed behind the Handle's back, the Handle fails. */
export class StreamWatcher extends IoWatcher {
  private readonly engine: Engine;
  private readonly part: { onReady(): void };

  constructor(engine: Engine, stream: Stream, poll: Poll, part: { onReady(): void }) {
    super(stream, poll, tellPart as () => void);
    this.engine = engine;
    this.part = part;
  }

  override start(): this {
    if (this.stream.closed) this.orphan();
    return super.start();
  }

  override orphan(): void {
    this.stop();
    this.engine.fail(closedError());
  }

  override abandon(): void {
    this.engine.abandon();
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

export class HandleTimer extends TimerWatcher {
  private readonly engine: Engine;
  private readonly purpose: string;

  constructor(engine: Engine, purpose: string, callback: () => void) {
    super(engine.loop, 0, callback);
    this.engine = engine;
    this.purpose = purpose;
  }

  override abandon(): void {
    this.engine.abandon();
  }

  protected override describe(): [string, string] {
    return ['handle', `${this.purpose} of ${this.engine.label}`];
  }
}
