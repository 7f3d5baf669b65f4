import { timer, type Watcher } from '@anyevent/core';

const INTERVAL = 100;
const ERASE = '\r\x1b[K';

/** A line on standard error that keeps itself up to date. It shows only on a terminal. */
export class ProgressLine implements Disposable {
  readonly #timer: Watcher | undefined;
  #shown = false;

  constructor(text: () => string) {
    const { stderr } = process;
    if (!stderr.isTTY || process.env.TERM === 'dumb') return;
    this.#timer = timer(
      INTERVAL,
      () => {
        // A line that wrapped could not be erased.
        stderr.write(ERASE + text().slice(0, (stderr.columns || 80) - 3));
        this.#shown = true;
      },
      { interval: INTERVAL },
    );
  }

  /** Makes room for other output. The line comes back below it. */
  erase(): void {
    if (this.#shown) process.stderr.write(ERASE);
    this.#shown = false;
  }

  [Symbol.dispose](): void {
    this.#timer?.stop();
    this.erase();
  }
}
