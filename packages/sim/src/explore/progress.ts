import { statusLine } from '#host/system';

/** Taken at import, before a test can install fake timers. */
const realNow = performance.now.bind(performance);

/** Milliseconds of real time. A search that is over sooner shows nothing. */
const QUIET = 2000;
const BETWEEN_UPDATES = 200;

/** Shows how far a search has come, on one line of a terminal. It shows nothing in a log. */
export class Progress {
  private readonly line = statusLine();
  private readonly start = realNow();
  private shownAt: number | undefined;

  /** `describe` gets the seconds that have passed. */
  update(describe: (seconds: number) => string): void {
    if (!this.line) return;
    const now = realNow();
    if (now - this.start < QUIET || now - (this.shownAt ?? 0) < BETWEEN_UPDATES) return;
    this.shownAt = now;
    this.line.show(`explore: ${describe((now - this.start) / 1000)}`);
  }

  clear(): void {
    if (this.shownAt !== undefined) this.line?.clear();
  }
}
