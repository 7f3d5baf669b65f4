// This file does not depend on a backend: the same code works with `await` and with a blocking `recv()`.
import { isatty } from 'node:tty';
import {
  AnyEventError,
  type Channel,
  channel,
  coroutine,
  type Future,
  semaphore,
  taskGroup,
  type Wait,
  withTimeout,
} from '@anyevent/core';
import { type HttpOptions, httpPool, httpRequest } from '@anyevent/http';
import { readList } from './list.js';
import { Download, OutputFolder } from './output.js';
import { Report, type Row } from './report.js';

export interface Settings {
  /** How many are fetched at a time. Default: 100 for each host. */
  limit?: number | undefined;
  /** The time limit for each URL, from its start to the end of its body. Default: 30 s of inactivity. */
  timeout?: number | undefined;
  /** The folder in which the bodies are saved. By default they are only counted. */
  output?: string | undefined;
  proxy?: false;
}

/** How many URLs are read ahead. That gives the total for most lists, and bounds the memory for an endless one. */
const READ_AHEAD = 100_000;

/**
 * Fetches the URLs in parallel, and prints each result as it arrives. The Future tells whether every URL gave a
 * response. Cancelling it stops every request, and stops reading the list.
 */
export function fetchAll(urls: readonly string[], { limit, timeout, output, proxy }: Settings = {}): Future<boolean> {
  return coroutine(function* () {
    const folder = output === undefined ? undefined : yield* OutputFolder.create(output);
    // Progress would write over a list that is being typed.
    using report = new Report({ progress: !(urls.includes('-') && isatty(0)) });
    using pool = httpPool({ maxPerHost: limit ?? 100 });
    const permits = semaphore(limit ?? Infinity);
    const queue = channel<string>(READ_AHEAD);

    yield* taskGroup(function* (group) {
      group.start(() => enqueue(urls, queue, report));
      for (let next = yield* queue.next(); !next.done; next = yield* queue.next()) {
        const url = next.value;
        const permit = yield* permits.acquire();
        // A ready result is delivered even after a cancellation, and the queue may hold thousands.
        group.signal.throwIfAborted();
        group.start(function* () {
          using _permit = permit;
          yield* fetchOne(url, { options: { pool, proxy }, timeout, folder }, report);
        });
      }
    });
    return report.succeeded;
  });
}

function* enqueue(urls: readonly string[], queue: Channel<string>, report: Report): Generator<Wait, void, unknown> {
  function* add(entry: string | Error): Generator<Wait, void, unknown> {
    report.count();
    if (entry instanceof Error) report.addFailure(entry);
    else yield* queue.send(entry);
  }
  for (const url of urls) yield* url === '-' ? readList(add) : add(url);
  queue.close();
}

/** What all URLs share. */
interface Job {
  options: HttpOptions;
  timeout: number | undefined;
  folder: OutputFolder | undefined;
}

/** A failure is only reported, so it stops no other URL. */
function* fetchOne(url: string, job: Job, report: Report): Generator<Wait, void, unknown> {
  const row = report.begin(url);
  try {
    const { status, path } = yield* transfer(url, job, row);
    row.succeed(status, path);
  } catch (error) {
    const code = error instanceof AnyEventError ? error.code : undefined;
    if (code === 'ECANCELED') row.cancel();
    else if (code === 'ETIMEDOUT' && job.timeout)
      row.fail(new AnyEventError(code, `no whole response in ${Math.round(row.elapsed())} ms`));
    else row.fail(error);
  }
}

/** The body is counted and saved as it passes, so it may be of any size. A slow disk holds the server back. */
function* transfer(
  url: string,
  { options, timeout, folder }: Job,
  row: Row,
): Generator<Wait, { status: number; path: string | undefined }, unknown> {
  const download = folder && new Download(folder);
  try {
    const request = httpRequest(url, {
      ...options,
      onHeader({ status }): void {
        if (download && status >= 300) throw new Error(`the status is ${status}, so nothing was saved`);
      },
      onBody(bytes): Future<void> | undefined {
        row.add(bytes.length);
        return download?.write(bytes);
      },
      timeout: timeout ? 0 : 30_000,
    });
    const { status } = yield* timeout ? withTimeout(timeout, request) : request;
    return { status, path: download && (yield* download.finish(url)) };
  } finally {
    if (download) yield* download.cleanUp();
  }
}
