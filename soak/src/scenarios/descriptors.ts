// A server runs out of descriptors. It must not spin, must go on serving the clients it has, and must recover.
import assert from 'node:assert/strict';
import { closeSync, openSync } from 'node:fs';
import { now, sleep, tcpConnect, tcpServer } from '@anyevent/core';
import { serveLines } from '../harness/line-server.js';
import { Peer } from '../harness/peer.js';
import { count, MiB, report } from '../harness/report.js';
import { cpuTime, expectReturnTo, measureResources } from '../harness/resources.js';

const CLIENTS = 400;
const SPARE = 100;
const WATCH = 2000;

/** The peer has the same limit as this process, so this one uses up all but `SPARE` of its own on files. */
function exhaustDescriptors(): number[] {
  const files: number[] = [];
  assert.throws(
    () => {
      while (files.length < 10_000) files.push(openSync('/dev/null', 'r'));
    },
    { code: 'EMFILE' },
  );
  for (const fd of files.splice(0, SPARE)) closeSync(fd);
  return files;
}

export async function run(): Promise<void> {
  const peer = new Peer();
  let accepted = 0;
  const server = await tcpServer({}, (stream) => {
    accepted++;
    serveLines(stream);
  });
  const { port } = server.address;
  await peer.call('connectMany', 'tcp', port, 1000);
  const before = await measureResources();
  const files = exhaustDescriptors();

  accepted = 0;
  await peer.call('holdConnections', port, CLIENTS);
  await sleep(500);
  const cpuBefore = cpuTime();
  await sleep(WATCH);
  const cpu = cpuTime() - cpuBefore;
  report(
    'out of descriptors',
    `${accepted} of ${CLIENTS} clients accepted, then ${count(cpu)} ms of CPU in ${WATCH} ms`,
  );
  assert(accepted < CLIENTS, 'descriptors did not run out');
  assert(cpu < WATCH / 10, 'the server spins');
  await assert.rejects(tcpConnect(server.address), { code: 'EMFILE' });
  await peer.call('pingHeld');

  await peer.call('releaseHeld');
  await sleep(500);
  const start = now();
  await peer.call('connectMany', 'tcp', port, 1000);
  report('after the clients left', `1,000 of 1,000 new ones served in ${count(now() - start)} ms`);
  for (const fd of files) closeSync(fd);
  await expectReturnTo(before, MiB);
  server.stop();
  await peer.kill();
}
