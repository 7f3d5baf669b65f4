import { all, coroutine, type Future, semaphore, withTimeout } from '@anyevent/core';
import { httpRequest } from '@anyevent/http';

/** The result for one URL. A URL that cannot be fetched is a finding, and does not fail the report. */
export type Finding = { url: string; status: number; bytes: number } | { url: string; error: string };

const TIME_LIMIT = 120_000;
const CONCURRENCY = 8;

/** Whether untrusted input is a valid list of URLs. */
export function isUrlList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((url) => typeof url === 'string');
}

/** Fetches the URLs, several at a time. */
export function buildReport(urls: readonly string[]): Future<Finding[]> {
  const slots = semaphore(CONCURRENCY);
  return all(urls.map((url) => slots.run(() => inspect(url))));
}

function inspect(url: string): Future<Finding> {
  return coroutine(function* () {
    let bytes = 0;
    const onBody = (part: Uint8Array): void => {
      bytes += part.length;
    };
    try {
      const { status } = yield* withTimeout(TIME_LIMIT, httpRequest(url, { onBody }));
      return { url, status, bytes };
    } catch (error) {
      return { url, error: (error as Error).message };
    }
  });
}
