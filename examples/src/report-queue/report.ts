import { all, coroutine, deadline, type Future } from '@anyevent/core';
import { httpRequest } from '@anyevent/http';

/** What became of one URL. One that cannot be fetched is a finding, not a failure of the report. */
export type Finding = { url: string; status: number; bytes: number } | { url: string; error: string };

const TIME_LIMIT = 120_000;

/** Fetches the URLs in parallel. */
export function buildReport(urls: readonly string[]): Future<Finding[]> {
  return all(urls.map(inspect));
}

function inspect(url: string): Future<Finding> {
  return coroutine(function* () {
    using signal = deadline(TIME_LIMIT);
    let bytes = 0;
    const onBody = (part: Uint8Array): void => {
      bytes += part.length;
    };
    try {
      const { status } = yield* httpRequest(url, { signal, onBody });
      return { url, status, bytes };
    } catch (error) {
      return { url, error: (error as Error).message };
    }
  });
}
