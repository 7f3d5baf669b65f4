// Benchmarks with no peer. This file must not import the library statically, because it measures the import.
import { type Contender, check, costOf, cpuNow } from '../measure.js';

/** Wall time, from before the imports until a backend has been detected. */
export const importing: Contender = async () => {
  const start = performance.now();
  const { currentBackend } = await import('@anyevent/core');
  check('the backend', currentBackend().name, 'node');
  return { cost: (performance.now() - start) * 1e6 };
};

/** Ten clients have 2,000 lines each echoed by another machine. An event is an entry of the trace. */
export const simulating: Contender = async () => {
  const { Handle, line, sleep, tcpServer } = await import('@anyevent/core');
  const { simulate } = await import('@anyevent/sim');
  const talk = async (): Promise<void> => {
    const client = new Handle({ connect: 'echo:7' });
    for (let sent = 0; sent < 2000; sent++) {
      client.pushWrite(line(), `line ${sent}`);
      check('the echo', await client.read(line()), `line ${sent}`);
    }
  };
  const start = cpuNow();
  const events = await simulate({ seed: 1 }, async (sim) => {
    sim.host('echo', () =>
      tcpServer({ host: '0.0.0.0', port: 7 }, (stream) => {
        new Handle({ stream }).readEach(line(), (text, peer) => peer.pushWrite(line(), text));
      }),
    );
    await sleep(1);
    await Promise.all(Array.from({ length: 10 }, talk));
    return sim.trace.length;
  });
  return { cost: (cpuNow() - start) / events };
};

/** One run starts an express app on a machine, and fetches from it ten times. */
export const exploring: Contender = async () => {
  await import('@anyevent/sim/node');
  const { explore } = await import('@anyevent/sim');
  const { default: express } = await import('express');
  return costOf(200, (runs) =>
    explore({ runs }, async (sim) => {
      const app = express().get('/:id', (request, response) => void response.json(request.params.id));
      sim.host('web', () => app.listen(80));
      for (let id = 0; id < 10; id++) check('the reply', await (await fetch(`http://web/${id}`)).json(), `${id}`);
    }),
  );
};
