import { checkFunction, checkNonNegative, checkOptions, checkString } from '../../runtime/index.js';
import type { Input } from './input.js';
import { MORE, type More, Parser, type Reader } from './parser.js';
import type { ReadBuffer } from './read-buffer.js';

/** The state of the frame that a custom reader is reading. */
export interface PendingFrame<State = unknown> {
  /** A value that is kept between the steps of one frame, so that a scan can resume. It starts as undefined. */
  state: State | undefined;
  /** Declares that the frame has at least `length` bytes. Throws ENOSPC if that is over `maxReadBuffer`. */
  expect(length: number): void;
}

class PendingFrameImpl<State> implements PendingFrame<State> {
  state: State | undefined;
  private readonly input: Input;
  private readonly start: number;

  constructor(input: Input) {
    this.state = input.state as State | undefined;
    this.input = input;
    this.start = input.start;
  }

  expect(length: number): void {
    checkNonNegative('length', length);
    this.input.expect(this.start + length - this.input.start);
  }
}

type Step<T, State> = (buffer: ReadBuffer, frame: PendingFrame<State>) => T | undefined;

class CustomParser<T, State> extends Parser<T> {
  private readonly step: Step<T, State>;
  private readonly name: string;

  constructor(step: Step<T, State>, name: string) {
    super();
    this.step = step;
    this.name = name;
  }

  parse(input: Input): T | More {
    const { step } = this;
    const frame = new PendingFrameImpl<State>(input);
    const value = step(input, frame);
    input.state = frame.state;
    return value === undefined ? MORE : value;
  }

  expected(): string {
    return this.name;
  }
}

/**
 * Creates a custom reader. `step` runs whenever the buffer changes. It returns undefined to wait for more bytes, and
 * whatever it took is then put back. `expected` names the frame in error messages, such as 'a header'.
 */
export function reader<T, State = unknown>(
  step: (buffer: ReadBuffer, frame: PendingFrame<State>) => T | undefined,
  options?: {
    /** Names the frame in error messages, such as 'a header'. */
    expected?: string | undefined;
  },
): Reader<T> {
  checkFunction('step', step);
  checkOptions('options', options, { expected: checkString });
  return new CustomParser(step, options?.expected ?? "a custom reader's frame");
}
