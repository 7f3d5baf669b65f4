import { addBrand, hasBrand, sharedSymbol, wrongType } from '../../runtime/index.js';
import type { Input } from './input.js';
import type { More } from './more.js';

export { isMore, MORE, type More } from './more.js';

/** What a `sequence` yields. Opaque, so that the compiler keeps it apart from what a coroutine yields. */
export interface Need {
  readonly 'anyevent.yield': 'need';
}

/** Finds one frame in a stream. One value may be used on many handles at once. */
export interface Reader<T> {
  [Symbol.iterator](): Generator<Need, T, unknown>;
}

/** Frames one value. It throws if it cannot. */
export interface Writer<T> {
  encode(value: T): Uint8Array | string;
}

/** A reader and a writer of the same format. */
export type Codec<In, Out = In> = Reader<In> & Writer<Out>;

const BRAND = sharedSymbol('reader');

/** What every Reader is inside. It has no state: the progress of a read is kept in the Input. */
export abstract class Parser<T> implements Reader<T> {
  /**
   * Moves the input's cursor past one frame and returns it. It may move the cursor and still return MORE, or throw a
   * fatal error: the Input moves it back.
   */
  abstract parse(input: Input): T | More;

  /** What it waits for, as a noun: 'a line'. */
  abstract expected(input: Input): string;

  *[Symbol.iterator](): Generator<Need, T, unknown> {
    return (yield this as unknown as Need) as T;
  }
}
addBrand(Parser, BRAND);

export function isParser(value: unknown): value is Parser<unknown> {
  return hasBrand(value, BRAND);
}

export function checkWriter(name: string, value: unknown): asserts value is Writer<unknown> {
  if (typeof (value as Partial<Writer<unknown>> | undefined)?.encode !== 'function') {
    if (isParser(value)) throw new TypeError(`${name} must be a writer, and this format can only be read`);
    throw wrongType(name, 'a Uint8Array, a string, or a writer such as line()', value);
  }
}
