import { AnyEventError, now } from '@anyevent/core';
import { ProgressLine } from './progress.js';

const milliseconds = (ms: number): string => `${Math.round(ms)} ms`;

/** Arguments and peers' messages can hold line ends and a terminal's control codes. */
const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, (run) => (/\p{Cc}/u.test(run) ? ' ' : run));

/** One URL that is being fetched. `succeed`, `fail` or `cancel` ends it, and prints its line. */
export interface Row {
  elapsed(): number;
  add(bytes: number): void;
  /** `path` is where the body was saved. */
  succeed(status: number, path: string | undefined): void;
  fail(error: unknown): void;
  cancel(): void;
}

/** The output of one run. Disposing of it prints the totals, however the run ended. */
export class Report implements Disposable {
  readonly #start = now();
  readonly #progress: ProgressLine | undefined;
  readonly #urls = { known: 0, fetched: 0, failed: 0, cancelled: 0 };
  #bytes = 0;
  #sum = 0;

  constructor({ progress }: { progress: boolean }) {
    if (progress) this.#progress = new ProgressLine(() => this.#describeProgress());
  }

  get succeeded(): boolean {
    return this.#urls.fetched === this.#urls.known;
  }

  /** Counts one more URL to fetch. */
  count(): void {
    this.#urls.known++;
  }

  addFailure(error: unknown, url?: string): void {
    this.#urls.failed++;
    this.#progress?.erase();
    printFailure(error, url);
  }

  begin(url: string): Row {
    const begun = now();
    const elapsed = (): number => now() - begun;
    let size = 0;
    const print = (outcome: 'fetched' | 'cancelled', status: number | string, path?: string): void => {
      const subject = oneLine(path === undefined ? url : `${url} -> ${path}`);
      this.#urls[outcome]++;
      this.#sum += elapsed();
      this.#progress?.erase();
      console.log(`${status} ${String(size).padStart(10)} bytes ${milliseconds(elapsed()).padStart(9)}  ${subject}`);
      exitIfOutputFailed();
    };
    return {
      elapsed,
      add: (bytes) => {
        size += bytes;
        this.#bytes += bytes;
      },
      succeed: (status, path) => print('fetched', status, path),
      cancel: () => print('cancelled', '---'),
      fail: (error) => {
        this.#sum += elapsed();
        this.addFailure(error, url);
      },
    };
  }

  [Symbol.dispose](): void {
    this.#progress?.[Symbol.dispose]();
    const { known, fetched, failed, cancelled } = this.#urls;
    const left = known - fetched - failed - cancelled;
    if (cancelled + left > 0)
      console.log(`${fetched} fetched, ${failed} failed, ${cancelled} cancelled, ${left} not started`);
    console.log(`total ${milliseconds(now() - this.#start)}, sum ${milliseconds(this.#sum)}`);
  }

  #describeProgress(): string {
    const { known, fetched, failed } = this.#urls;
    const seconds = ((now() - this.#start) / 1000).toFixed(1);
    return `${fetched + failed} of ${known} done, ${failed} failed, ${this.#bytes} bytes, ${seconds} s`;
  }
}

/** A reader such as `head` may close the pipe early. No event reports that while `recv()` blocks, so this checks. */
export function exitIfOutputFailed(error: NodeJS.ErrnoException | null = process.stdout.errored): void {
  if (!error) return;
  if (error.code !== 'EPIPE') printFailure(error);
  process.exit(1);
}

export function describe(error: unknown): string {
  const { message } = error as Error;
  return oneLine(
    error instanceof AnyEventError && !message.includes(error.code) ? `${message} (${error.code})` : message,
  );
}

export function printFailure(error: unknown, url?: string): void {
  console.error(`error: ${url === undefined ? '' : `${oneLine(url)}: `}${describe(error)}`);
}
