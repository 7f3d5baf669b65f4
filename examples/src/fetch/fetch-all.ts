// This file knows no backend: the same code serves `await` and a blocking `recv()`.
import { condvar, coroutine, type Future, now } from '@anyevent/core';
import { type HttpPool, httpPool, httpRequest } from '@anyevent/http';
import { printFailure, printResult, printTotal } from './report.js';

/** Fetches the URLs in parallel, and prints each result as it comes. It tells whether every URL gave a response. */
export function fetchAll(urls: readonly string[], proxy?: false): Future<boolean> {
  const done = condvar<boolean>();
  const pool = httpPool({ maxPerHost: 100 });
  const start = now();
  let sum = 0;
  let failures = 0;

  // This outer pair keeps the count above zero until every request has been started.
  done.begin(() => {
    pool[Symbol.dispose]();
    printTotal(now() - start, sum);
    done.send(failures === 0);
  });
  for (const url of urls) {
    const begun = now();
    done.begin();
    measure(url, pool, proxy).cb((outcome) => {
      const ms = now() - begun;
      sum += ms;
      try {
        printResult(url, outcome.recv(), ms);
      } catch (error) {
        failures++;
        printFailure(error, url);
      }
      done.end();
    });
  }
  done.end();
  return done;
}

/** The body is counted as it passes, so it may be of any size. In a coroutine, a bad URL fails only this Future. */
function measure(url: string, pool: HttpPool, proxy: false | undefined): Future<{ status: number; size: number }> {
  return coroutine(function* () {
    let size = 0;
    const onBody = (bytes: Uint8Array): void => {
      size += bytes.length;
    };
    const { status } = yield* httpRequest(url, { pool, proxy, onBody, timeout: 30_000 });
    return { status, size };
  });
}
