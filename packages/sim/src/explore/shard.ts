/** Every `count`th seed of a search, starting with the `index`th. `index` counts from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const WHOLE_SEARCH: Shard = { index: 1, count: 1 };

/** Parses text such as "2/8". `name` is the variable or flag that an error names. */
export function parseShard(name: string, text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count && Number.isSafeInteger(count)) return { index, count };
  throw new RangeError(`${name} must be I/N with I from 1 to N, such as 2/8, not ${JSON.stringify(text)}`);
}

/** Divides a shard into `parts` shards that together have exactly its seeds. */
export function splitShard({ index, count }: Shard, parts: number): Shard[] {
  return Array.from({ length: parts }, (_, part) => ({ index: index + part * count, count: count * parts }));
}
