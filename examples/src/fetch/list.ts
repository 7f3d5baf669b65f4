import { AnyEventError, Handle, line, openFd, type Wait } from '@anyevent/core';

/** It skips a byte-order mark, and reads the UTF-16 that one announces. */
const anyLine = line({ partial: true });

/**
 * Gives `add` each URL on standard input as it comes, and an Error for each line that cannot be read.
 * Blank lines, comments, and the spaces or quotes around a URL are dropped.
 */
export function* readList(
  add: (entry: string | Error) => Generator<Wait, void, unknown>,
): Generator<Wait, void, unknown> {
  using input = new Handle({ stream: openFd(0) });
  let empty = true;
  for (let number = 1; ; number++) {
    const text = yield* nextLine(input, number);
    if (text === undefined) break;
    for (const entry of text instanceof Error ? [text] : urlsIn(text)) {
      empty = false;
      yield* add(entry);
    }
  }
  if (empty) throw new Error('standard input has no URL');
}

function* nextLine(input: Handle, number: number): Generator<Wait, string | Error | undefined, unknown> {
  const advice = 'save the list as UTF-8';
  try {
    const { value } = yield* input.next(anyLine);
    // The URL parser would drop or escape them, and so fetch something else.
    if (value?.includes('\0')) return new Error(`line ${number} of standard input has a NUL: ${advice}`);
    return value;
  } catch (error) {
    if (!(error instanceof AnyEventError) || error.code !== 'EBADMSG' || error.fatal) throw error;
    return new Error(`line ${number} of standard input is in an unknown encoding: ${advice}`);
  }
}

/** More than one, if the file's lines end in a bare CR. */
function urlsIn(text: string): string[] {
  return text
    .split('\r')
    .map((each) => each.trim().replace(/^"(.*)"$/, '$1'))
    .filter((url) => url !== '' && !url.startsWith('#'));
}
