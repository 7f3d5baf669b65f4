// A synchronous call that sends a line over an open TCP connection, and returns the echo.
import { fileURLToPath } from 'node:url';
import { pureBackend } from '@anyevent/backend-pure';
import { Handle, line, useBackend } from '@anyevent/core';
import { createSyncFn } from 'synckit';
import { type Contender, callPeer, check, costOf, HOST, wallNow } from '../measure.js';
import { ASCII_LINE } from '../samples.js';

function measureCalls(connect: (port: number) => (text: string) => string): Contender {
  return async () => {
    const call = connect(await callPeer<number>('servers', 'echo'));
    const run = (count: number): void => {
      for (let done = 0; done < count; done++) check('the echo', call(ASCII_LINE), ASCII_LINE);
    };
    return costOf(20_000, run, wallNow);
  };
}

export const pure = measureCalls((port) => {
  useBackend(pureBackend());
  const handle = new Handle({ connect: { host: HOST, port } });
  return (text) => {
    handle.pushWrite(line(), text);
    return handle.read(line()).recv();
  };
});

export const synckit = measureCalls((port) => {
  const worker = fileURLToPath(new URL('blocking-worker.js', import.meta.url));
  const call = createSyncFn<(port: number, text: string) => Promise<string>>(worker);
  return (text) => call(port, text);
});
