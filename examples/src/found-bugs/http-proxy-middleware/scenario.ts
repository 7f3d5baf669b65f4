import '@anyevent/sim/node';
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sim } from '@anyevent/sim';
import { createProxyMiddleware } from 'http-proxy-middleware';

const LINES = ['one\n', 'two\n', 'three\n'];

/** A download through the proxy may fail. If it succeeds, its body must be the one that the target sent. */
export async function download(sim: Sim): Promise<void> {
  sim.host('target', () =>
    createServer(async (_request, response) => {
      for (const line of LINES) {
        response.write(line);
        await sleep(20);
      }
      response.end();
    }).listen(80),
  );
  sim.host('proxy', () => createServer(createProxyMiddleware({ target: 'http://target' })).listen(80));

  const chaos = sim.chaos({ machines: ['target'], duration: 1000 });
  while (!chaos.ready) {
    const body = await fetch('http://proxy/report')
      .then((response) => (response.ok ? response.text() : undefined))
      .catch(() => undefined);
    assert(body === undefined || body === LINES.join(''), `The client got status 200 with ${JSON.stringify(body)}.`);
  }
}
