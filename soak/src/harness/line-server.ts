import { type ByteStream, Handle, line } from '@anyevent/core';

/** Answers each line with itself, and closes after the line 'bye'. */
export function serveLines(stream: ByteStream): void {
  // A reset by the peer is expected. A peer that gets no answer reports that itself.
  const handle = new Handle({ stream, onError: (): void => {} });
  handle.readEach(line(), (text) => {
    handle.pushWrite(line(), text);
    if (text === 'bye') handle.close();
  });
}
