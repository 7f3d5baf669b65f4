// Measures the wall time of whole processes, from start to exit.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { type Contender, callPeer, check, costOf, HOST, wallNow } from '../measure.js';
import { HTTP_BODY } from '../samples.js';

const RUNS = 20;

/** The environment is empty: NODE_EXTRA_CA_CERTS alone can double Node's start. */
function measureProcess(script: string, args: string[], expected: string): ReturnType<Contender> {
  const path = fileURLToPath(new URL(`../scripts/${script}.js`, import.meta.url));
  const run = (count: number): void => {
    for (let done = 0; done < count; done++) {
      const { status, stdout } = spawnSync(process.execPath, [path, ...args], { env: {}, encoding: 'utf8' });
      check('the outcome', `${status} ${stdout}`, expected);
    }
  };
  return costOf(RUNS, run, wallNow);
}

const measureSleep =
  (script: string): Contender =>
  () =>
    measureProcess(script, [], '7 ');
const measureGets =
  (script: string): Contender =>
  async () =>
    measureProcess(script, [`http://${HOST}:${await callPeer<number>('servers', 'web')}/hello`], `0 ${HTTP_BODY}`);

export const sleep = measureSleep('sleep');
export const sleepBare = measureSleep('sleep-bare');
export const get = measureGets('get');
export const getBare = measureGets('get-bare');
export const getSynckit = measureGets('get-synckit');
