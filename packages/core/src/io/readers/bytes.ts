import { type Bytes, checkData, checkInteger, countBytes, preview, toBytes } from '../../runtime/index.js';
import type { Input } from './input.js';
import { MORE, type More, Parser, type Reader } from './parser.js';

class ChunkParser extends Parser<Bytes> {
  private readonly size: number;

  constructor(size: number) {
    super();
    this.size = size;
  }

  parse(input: Input): Bytes | More {
    input.expect(this.size);
    return input.length < this.size ? MORE : input.consume(this.size);
  }

  expected(): string {
    return countBytes(this.size);
  }
}

class UntilParser extends Parser<Bytes> {
  private readonly delimiter: Uint8Array;

  constructor(delimiter: Uint8Array) {
    super();
    this.delimiter = delimiter;
  }

  parse(input: Input): Bytes | More {
    const length = seek(input, this.delimiter, 0);
    if (length < 0) return MORE;
    const frame = input.consume(length);
    input.start += this.delimiter.length;
    return frame;
  }

  expected(): string {
    return `bytes up to ${preview(this.delimiter)}`;
  }
}

class RestParser extends Parser<Bytes> {
  parse(input: Input): Bytes | More {
    return input.ended ? input.consume(input.length) : MORE;
  }

  expected(): string {
    return 'the rest of the stream';
  }
}

/** Works like `input.find`, but a failed search resumes where it stopped when more bytes arrive. */
export function seek(input: Input, needle: Uint8Array, from: number): number {
  const at = input.find(needle, Math.max(from, input.scanned));
  if (at < 0) input.scanned = Math.max(from, input.length - needle.length + 1);
  return at;
}

/** Reads exactly `length` bytes. */
export function chunk(length: number): Reader<Bytes> {
  checkInteger('length', length);
  return new ChunkParser(length);
}

/** Reads the bytes before `delimiter`, and consumes the delimiter too. */
export function until(delimiter: Uint8Array | string): Reader<Bytes> {
  checkData('delimiter', delimiter);
  if (delimiter.length === 0) throw new RangeError('delimiter must not be empty');
  return new UntilParser(new Uint8Array(toBytes(delimiter)));
}

/** Reads all bytes up to the end of the stream. */
export function rest(): Reader<Bytes> {
  return new RestParser();
}
