import { describe, expect, test } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { program } from '../../../test/support/program.js';
import { serve } from './support.js';

const { key, cert } = certificate();
/** The server must always answer within this time, even on a busy machine. */
const TIMEOUT = 2000;

describe.each([
  ['awaited', 'node', (future) => `await ${future}`],
  ['awaited', 'pure', (future) => `await ${future}`],
  ['blocking', 'pure', (future) => `${future}.recv()`],
])('%s on %s', (_, backend, wait) => {
  test.each(['http', 'https'])('synchronous work that outlasts the timeout fails no %s request', async (scheme) => {
    const halves = (_, response) => response.write('a', () => setTimeout(() => response.end('b'), 20));
    const { url } = await serve(halves, scheme === 'https' ? { key, cert } : undefined);
    const source = `import { httpPool, httpRequest } from '@anyevent/http';
      const pool = httpPool({ idleTimeout: Infinity });
      const get = (more) => httpRequest('${url}', { pool, timeout: ${TIMEOUT}, tlsOptions: { ca: process.env.CA }, ...more });
      const stall = () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${TIMEOUT + 50});
      let text = '';
      ${wait('get({ timeout: 0 })')};
      const requests = [get(), get(), get({ onHeader: stall }), get({ onBody: (bytes) => text || (text = 'ab', stall()) })];
      stall();
      console.log((${wait('ae.all(requests)')}).map((each) => each.text() || text).join());`;
    const { done } = program(source, { backend, env: { CA: cert } });
    expect(await done).toMatchObject({ code: 0, stdout: 'ab,ab,ab,ab\n', stderr: '' });
  });
});
