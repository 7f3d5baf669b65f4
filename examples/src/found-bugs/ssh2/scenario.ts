import '@anyevent/sim/node';
import { once } from 'node:events';
import type { Sim } from '@anyevent/sim';
import ssh2 from 'ssh2';
import { sshServer } from './server.js';

/** A login must succeed on a network without faults. By default, the simulator fragments TCP writes at random. */
export async function login(sim: Sim): Promise<void> {
  sim.host('server', () => sshServer().listen(22));

  await once(new ssh2.Client().connect({ host: 'server', username: 'ada' }), 'ready');
}
