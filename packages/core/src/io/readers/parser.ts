import { addBrand, hasBrand, sharedSymbol, wrongType } from '../../runtime/index.js';
import type { Input } from './input.js';
import type { More } from './more.js';

export { isMore, MORE, type More } from './more.js';

/** What a `sequence` yields. The type is opaque, so that the compiler distinguishes it from what a coroutine yields. */
export interface Need {
  /** A marker for the compiler. Programs do not read it. */
  readonly 'anyevent.yield': 'need';
}

/** Finds one frame in a stream. One reader may be used on many Handles at once. */
export interface Reader<T> {
  /** Lets a `sequence` read one frame with `yield* reader`. */
  [Symbol.iterator](): Generator<Need, T, unknown>;
}

/** Encodes one value as a frame, or throws if the value cannot be encoded. */
export interface Writer<T> {
  /** Returns the frame for `value`. A string is sent as UTF-8. */
  encode(value: T): Uint8Array | string;
}

/** A reader and a writer of the same format. */
export type Codec<In, Out = In> = Reader<In> & Writer<Out>;

const BRAND = sharedSymbol('reader');

/** The implementation behind every Reader. It is stateless: the Input keeps the progress of a read. */
export abstract class Parser<T> implements Reader<T> {
  /**
   * Moves the input's cursor past one frame and returns the frame. If this method returns MORE or throws a fatal error,
   * the Input moves the cursor back.
   */
  abstract parse(input: Input): T | More;

  /** Returns a noun phrase for what the parser waits for, such as 'a line'. */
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
