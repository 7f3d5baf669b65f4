/** Headers by their lower-case names. Only `set-cookie` has a list. */
export type HeaderRecord = Record<string, string | string[] | undefined>;

const NAME = /^[a-z\d-]+$/i;
/** The Headers class neither trims nor refuses such a value. */
const VALUE = /^[!-~](?:[ -~]*[!-~])?$/;

export function recordOf(headers: Headers): HeaderRecord {
  const record: HeaderRecord = Object.fromEntries(headers);
  if (record['set-cookie'] !== undefined) record['set-cookie'] = headers.getSetCookie();
  return record;
}

export function toHeaders(record: HeaderRecord): Headers {
  const headers = new Headers();
  for (const [name, values = []] of Object.entries(record)) {
    for (const value of [values].flat()) headers.append(name, value);
  }
  return headers;
}

/** Copies the `headers` of a ResponseInit. A plain object of ordinary headers needs no Headers object. */
export function copyHeaders(init: ResponseInit['headers']): HeaderRecord {
  if (init === undefined) return {};
  if (init?.constructor !== Object) return recordOf(init instanceof Headers ? init : new Headers(init));
  const record: HeaderRecord = {};
  for (const name of Object.keys(init)) {
    const value: unknown = (init as Record<string, unknown>)[name];
    const key = name.toLowerCase();
    if (typeof value !== 'string' || key in record || !NAME.test(name) || !VALUE.test(value)) {
      return recordOf(new Headers(init));
    }
    record[key] = value;
  }
  return record;
}
