import { checkOptions, wrongType } from '../../runtime/index.js';
import type { Input } from './input.js';
import { MORE, type More, Parser, type Reader } from './parser.js';

type Match = { text: string; match: RegExpExecArray };

export function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === '[object RegExp]';
}

function checkRegExp(name: string, value: unknown): void {
  if (!isRegExp(value)) throw wrongType(name, 'a RegExp', value);
}

/** A global or sticky pattern is copied, so that its `lastIndex` does not leak from one Handle to another. */
function match(pattern: RegExp | undefined, text: string): RegExpExecArray | null {
  if (pattern?.global || pattern?.sticky) return new RegExp(pattern).exec(text);
  return pattern ? pattern.exec(text) : null;
}

class RegexParser extends Parser<Match> {
  private readonly accept: RegExp;
  private readonly reject: RegExp | undefined;
  private readonly skip: RegExp | undefined;

  constructor(accept: RegExp, reject: RegExp | undefined, skip: RegExp | undefined) {
    super();
    this.accept = accept;
    this.reject = reject;
    this.skip = skip;
  }

  parse(input: Input): Match | More {
    const skipped = input.scanned;
    const unskipped = input.binaryText(skipped);
    const accepted = match(this.accept, unskipped);
    if (accepted) return this.frame(input, accepted, skipped);
    const rejected = match(this.reject, unskipped);
    if (rejected) {
      throw input.malformed(`${this.expected()} and not ${this.reject}`, skipped + rejected.index + rejected[0].length);
    }
    const skippable = match(this.skip, unskipped);
    if (skippable) input.scanned += skippable.index + skippable[0].length;
    return MORE;
  }

  expected(): string {
    return `text that matches ${this.accept}`;
  }

  /** Builds the result, with the match's offsets relative to `text`, which includes the skipped bytes. */
  private frame(input: Input, found: RegExpExecArray, skipped: number): Match {
    found.index += skipped;
    for (const span of found.indices ?? []) span?.splice(0, 2, span[0] + skipped, span[1] + skipped);
    const text = input.binaryText(0).slice(0, found.index + found[0].length);
    found.input = text;
    input.start += text.length;
    return { text, match: found };
  }
}

/**
 * Reads up to and including a match of `accept`, with one character per byte. Until `accept` matches, a match of
 * `reject` is EBADMSG, and the input up to the end of a match of `skip` is not searched again.
 */
export function regex(
  accept: RegExp,
  options?: {
    /** Fails the read with EBADMSG if it matches while `accept` does not. */
    reject?: RegExp | undefined;
    /** Matches input that need not be searched again. That input is still part of the frame. */
    skip?: RegExp | undefined;
  },
): Reader<{
  /** The whole frame, up to the end of the match, with one character per byte. */
  text: string;
  /** The match of `accept` in `text`. */
  match: RegExpExecArray;
}> {
  checkRegExp('accept', accept);
  checkOptions('options', options, { reject: checkRegExp, skip: checkRegExp });
  return new RegexParser(accept, options?.reject, options?.skip);
}
