import { type LinkEnds, SPIN_TIME, ThreadLink } from '../link/link.js';
import { type Commands, type Reports, ROOT } from '../protocol.js';

/** The relay thread's side of the link. Its `wakePort` keeps the thread alive. */
export class WorkerLink extends ThreadLink<Reports, Commands> {
  private lastId = ROOT;
  private awakeUntil = 0;

  constructor(ends: LinkEnds) {
    super(ends);
    this.reader.wakePort.on('message', this.serve);
  }

  nextId(): number {
    return --this.lastId;
  }

  /** A script that blocks tends to send its next command at once, so the thread stays awake for a moment. */
  private readonly serve = (): void => {
    if (this.deliver() && this.writer.readerBlocks) this.awakeUntil = performance.now() + SPIN_TIME;
    if (performance.now() >= this.awakeUntil) {
      this.reader.listen();
      this.deliver();
    } else {
      setImmediate(this.serve);
    }
  };
}
