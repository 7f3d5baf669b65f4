import { AnyEventError, Handle, line, openFd, type Wait } from '@anyevent/core';

/** This reader skips a byte-order mark, and decodes UTF-16 if the mark announces it. */
const anyLine = line({ partial: true });

/**
 * Calls `add` with each URL on standard input as it arrives, and with an Error for each line that cannot be read. Blank
 * lines, comments, and the spaces or quotes around a URL are dropped.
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
    // The URL parser would drop or escape a NUL, and so fetch something else.
    if (value?.includes('\0')) return new Error(`line ${number} of standard input has a NUL: ${advice}`);
    return value;
  } catch (error) {
    if (!(error instanceof AnyEventError) || error.code !== 'EBADMSG' || error.fatal) throw error;
    return new Error(`line ${number} of standard input is in an unknown encoding: ${advice}`);
  }
}

/** Returns the URLs in a line. There are several if the file's lines end in a bare CR. */
function urlsIn(text: string): string[] {
  return text
    .split('\r')
    .map((each) => each.trim().replace(/^"(.*)"$/, '$1'))
    .filter((url) => url !== '' && !url.startsWith('#'));
}
