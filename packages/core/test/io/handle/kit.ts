import { Handle, setLogger, sleep, socketPair } from '@anyevent/core';
import { onTestFinished } from 'vitest';

/** A Handle on an in-memory stream, and the raw other end. */
export function open(options = {}, capacity = undefined) {
  const [stream, far] = socketPair({ capacity });
  const sent = () => {
    const bytes = far.read();
    return typeof bytes === 'string' ? bytes : Buffer.from(bytes).toString();
  };
  return { handle: new Handle({ stream, ...options }), far, send: (data) => far.write(Buffer.from(data)), sent };
}

/** In-memory streams need turns of the loop, not time. */
export async function turns(count = 4) {
  for (let turn = 0; turn < count; turn++) await sleep(0);
}

/** The warnings logged from now until the end of the test. */
export function warnings() {
  const messages = [];
  setLogger({ warn: (message) => messages.push(message) });
  onTestFinished(() => setLogger(console));
  return messages;
}
