// Whole processes, from their start to their exit. Wall time.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { askPeer, type Contender, check, costOf, HOST, wallNow } from '../measure.js';
import { HTTP_BODY } from '../samples.js';

const RUNS = 20;

/** The environment is empty: NODE_EXTRA_CA_CERTS alone can double Node's start. */
function running(script: string, args: string[], expected: string): ReturnType<Contender> {
  const path = fileURLToPath(new URL(`../scripts/${script}.js`, import.meta.url));
  const run = (count: number): void => {
    for (let done = 0; done < count; done++) {
      const { status, stdout } = spawnSync(process.execPath, [path, ...args], { env: {}, encoding: 'utf8' });
      check('the outcome', `${status} ${stdout}`, expected);
    }
  };
  return costOf(RUNS, run, wallNow);
}

const sleeping =
  (script: string): Contender =>
  () =>
    running(script, [], '7 ');
const getting =
  (script: string): Contender =>
  async () =>
    running(script, [`http://${HOST}:${await askPeer<number>('servers', 'web')}/hello`], `0 ${HTTP_BODY}`);

export const sleep = sleeping('sleep');
export const sleepBare = sleeping('sleep-bare');
export const get = getting('get');
export const getBare = getting('get-bare');
