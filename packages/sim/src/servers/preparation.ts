import { mkdirSync, renameSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AnyEventError } from '@anyevent/core/backend';
import { EPOCH } from '../time/wall-clock.js';
import { cached } from './cache.js';
import type { Preparation, ServerDefinition } from './definition.js';
import { type Owner, Snapshot } from './snapshot.js';
import { type Clocks, encodeCommand, ProgramExit, type Supervisor } from './supervisor.js';

/** The clocks at the start of a run. The monotonic clock does not start at 0, which Redis takes to mean "never". */
export const START: Clocks = { monotonic: 1e9, wall: EPOCH * 1000 };

const POLL_INTERVAL = 2;
const TIME_LIMIT = 120_000;

/** Prepares the data that every run starts from. Returns the function that puts a copy of it in place. */
export async function prepareData(supervisor: Supervisor, definition: ServerDefinition): Promise<() => void> {
  const data = join(supervisor.folder, 'server/data');
  const { uid, gid } = statSync(join(supervisor.folder, 'server'));
  const owner: Owner | undefined = uid === process.geteuid?.() ? undefined : { uid, gid };

  async function waitUntil(activity: string, isDone: () => boolean): Promise<void> {
    for (let waited = 0; waited < TIME_LIMIT; waited += POLL_INTERVAL) {
      supervisor.request(START, 'advance');
      if (isDone()) return;
      await sleep(POLL_INTERVAL);
    }
    const problem = `${definition.name} did not ${activity} within ${TIME_LIMIT / 1000} seconds`;
    throw new AnyEventError('ETIMEDOUT', `${problem}. Its log ends with:\n${supervisor.readLog()}`);
  }

  async function runToExit(activity: string, begin: () => void): Promise<void> {
    try {
      begin();
      await waitUntil(activity, () => false);
    } catch (error) {
      if (!(error instanceof ProgramExit && error.succeeded)) throw error;
    }
  }

  const spawn = (command: readonly string[]): void =>
    void supervisor.request(START, 'spawn', 0, encodeCommand(command));

  const preparation: Preparation = {
    folder: supervisor.shortPath,
    async initialize(command, key) {
      const entry = await cached(definition.name.toLowerCase(), [key, ...command], async (folder) => {
        await runToExit('initialize its data', () => spawn(command));
        new Snapshot(data).restore(folder);
      });
      new Snapshot(entry).restore(data, owner);
    },
    async start(isReady) {
      spawn(definition.command);
      await waitUntil('start', isReady);
    },
    stop: (signal) => runToExit('stop', () => supervisor.request(START, 'signal', constants.signals[signal])),
  };

  if (definition.prepare) await definition.prepare(preparation);
  else mkdirSync(data);
  const prepared = join(supervisor.folder, 'prepared');
  renameSync(data, prepared);
  const snapshot = new Snapshot(prepared);
  return () => snapshot.restore(data, owner);
}
