// Figures that have no peer. This file must import nothing of the library's at its top.
import { type Contender, check, cpuNow } from '../measure.js';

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
  const { simulate } = await import('@anyevent/backend-pure/sim');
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
