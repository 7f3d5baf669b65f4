// Networks of a test's own, for traffic that must not reach any other machine.
import { delimiter } from 'node:path';
import { expect } from 'vitest';
import { start } from '../support/program.js';

const PATH = [process.env.PATH, '/usr/sbin', '/sbin'].join(delimiter);

/** A network namespace, which lasts as long as the process that `unshare` starts in it. */
async function namespace(unshare) {
  const holder = unshare('sh', '-c', 'ip link set lo up && echo up && exec cat');
  await holder.printed(/^up/);
  const { pid } = holder.child;
  const run = (command, args, env = {}) =>
    start('nsenter', [`--target=${pid}`, '--user', '--net', '--preserve-credentials', command, ...args], {
      env: { PATH, ...env },
    });
  return {
    pid,
    run,
    shell: async (script) => expect(await run('sh', ['-ec', script]).done).toMatchObject({ code: 0, stderr: '' }),
    /** As `program` of test/support. */
    program: (source, backend) =>
      run(process.execPath, ['--input-type=module', '--eval', `import * as ae from '@anyevent/core';\n${source}`], {
        ANYEVENT_BACKEND: backend,
      }),
  };
}

/** A machine with only loopback, whose programs are root. It needs no privilege outside. */
export function isolatedMachine() {
  return namespace((...command) => start('unshare', ['--map-root-user', '--net', ...command], { env: { PATH } }));
}

/** Two machines on one wire, and with no default route: 192.0.2.1 and 2001:db8::1, and the same with 2. */
export async function twoMachines() {
  const near = await isolatedMachine();
  const far = await namespace((...command) => near.run('unshare', ['--net', ...command]));
  await near.shell(`ip link add wire type veth peer name wire netns ${far.pid}`);
  for (const [index, machine] of [near, far].entries()) {
    await machine.shell(`ip link set wire addrgenmode none
      ip address add 192.0.2.${index + 1}/24 broadcast + dev wire
      ip address add 2001:db8::${index + 1}/64 dev wire nodad
      ip link set wire up`);
  }
  // The system adds this route a moment after the link has come up.
  const ready = 'ip -6 route show table local | grep -q "ff00::/8 dev wire" && ip link show wire | grep -q "state UP"';
  for (const machine of [near, far])
    await machine.shell(`for n in $(seq 200); do ${ready} && exit; sleep 0.05; done; false`);
  return [near, far];
}
