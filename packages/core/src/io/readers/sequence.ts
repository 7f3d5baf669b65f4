import { AnyEventError, asFatal, checkFunction, checkGenerator, isFuture, wrongType } from '../../runtime/index.js';
import { type Input, toReadError } from './input.js';
import { isParser, MORE, type More, type Need, Parser, type Reader } from './parser.js';

type SequenceBody = Generator<Need, unknown, unknown>;

/** A recursive format lets the peer choose the depth, and each level costs far more memory than bytes. */
const MAX_DEPTH = 10_000;

class Sequence<T> extends Parser<T> {
  readonly body: () => Generator<Need, T, unknown>;
  /** False for a wrapper that only forwards to a reader, whose non-fatal errors stay non-fatal. */
  readonly errorsAreFatal: boolean;

  constructor(body: () => Generator<Need, T, unknown>, errorsAreFatal: boolean) {
    super();
    this.body = body;
    this.errorsAreFatal = errorsAreFatal;
  }

  parse(input: Input): T | More {
    input.sequence ??= new SequenceRun(this);
    return (input.sequence as SequenceRun).resume(input) as T | More;
  }

  expected(input: Input): string {
    return (input.sequence as SequenceRun | undefined)?.expected(input) ?? 'a frame';
  }
}

/** `instanceof` would miss a sequence from another copy of core. */
function isSequence(parser: Parser<unknown>): parser is Sequence<unknown> {
  return 'errorsAreFatal' in parser;
}

/**
 * The state of a sequence while it reads one frame. The generators are kept between chunks, so each step runs once.
 * Nested sequences are on an explicit stack, so a step costs the same at any depth.
 */
class SequenceRun {
  private readonly levels: { steps: SequenceBody; errorsAreFatal: boolean }[] = [];
  private next: Parser<unknown>;
  /** The offset in the frame at which `next` begins. */
  private offset = 0;

  constructor(outermost: Parser<unknown>) {
    this.next = outermost;
  }

  /** Describes the waiting step's own bytes, excluding those of earlier steps. */
  expected(input: Input): string {
    input.start += this.offset;
    const expected = this.next.expected(input);
    input.start -= this.offset;
    return expected;
  }

  resume(input: Input): unknown {
    const frameStart = input.start;
    input.start += this.offset;
    for (;;) {
      const stepStart = input.start;
      let result: unknown;
      let failed = false;
      try {
        result = this.step(input);
      } catch (thrown) {
        result = this.recoverable(input, toReadError(thrown), stepStart);
        failed = true;
      }
      if (result === MORE) {
        this.offset = stepStart - frameStart;
        return MORE;
      }
      input.expect(0);
      input.scanned = 0;
      input.state = undefined;
      result = this.feed(result, failed);
      if (this.levels.length === 0) return result;
    }
  }

  /** Runs the `finally` blocks of a frame that will not be finished. */
  close(): void {
    for (const { steps } of this.levels.splice(0).reverse()) {
      try {
        steps.return(undefined);
      } catch {
        // The read has ended, so nothing can receive this error.
      }
    }
  }

  private step(input: Input): unknown {
    const { next } = this;
    if (!isSequence(next)) return next.parse(input);
    if (this.levels.length === MAX_DEPTH) {
      throw new AnyEventError('EBADMSG', `expected sequences to nest ${MAX_DEPTH} deep at most`, { fatal: true });
    }
    const steps = next.body();
    checkGenerator('body', steps);
    this.levels.push({ steps, errorsAreFatal: next.errorsAreFatal });
    return undefined;
  }

  /** Returns a step's error for the body to catch. The size limit's error depends on chunking, so it is thrown. */
  private recoverable(input: Input, error: AnyEventError, stepStart: number): AnyEventError {
    input.expect(0);
    if (this.levels.length === 0 || (error.code === 'ENOSPC' && error.fatal)) throw error;
    if (error.fatal) input.start = stepStart;
    return error;
  }

  /** Passes a step's result to the generators, until one yields another step or the outermost one returns. */
  private feed(stepResult: unknown, stepFailed: boolean): unknown {
    let result = stepResult;
    let failed = stepFailed;
    for (let level = this.levels.at(-1); level; level = this.levels.at(-1)) {
      try {
        const step = failed ? level.steps.throw(result) : level.steps.next(result);
        result = step.value;
        failed = false;
        if (!step.done) {
          if (!isParser(result)) throw wrongType('what a sequence yields', 'a reader, after yield*', result);
          this.next = result;
          return undefined;
        }
      } catch (thrown) {
        result = thrown;
        failed = true;
      }
      this.levels.pop();
      if (failed && level.errorsAreFatal && result instanceof AnyEventError) result = asFatal(result);
    }
    if (failed) throw result;
    return result;
  }
}

/** Composes readers with `yield*` into one reader, which is queued as one read. An error that escapes it is fatal. */
export function sequence<T>(body: () => Generator<Need, T, unknown>): Reader<T> {
  checkFunction('body', body);
  return new Sequence(body, true);
}

/** Accepts as a reader any object that `yield*` can use in a sequence, so that codecs can wrap one another. */
export function toParser<T>(name: string, value: Reader<T>): Parser<T> {
  if (isParser(value)) return value as Parser<T>;
  const iterable = typeof value === 'object' && typeof value?.[Symbol.iterator] === 'function';
  if (!iterable || isFuture(value) || 'length' in value) throw wrongType(name, 'a reader, such as line()', value);
  return new Sequence(() => value[Symbol.iterator](), false);
}
