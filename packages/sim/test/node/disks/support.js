import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** The path of the volume. Nothing is really there. */
export const DATA = path.join(fs.realpathSync(os.tmpdir()), `anyevent-volume-${process.pid}`, 'data');
export const at = (name) => `${DATA}/${name}`;

/** Adds a machine. Returns a function that restarts it, runs `body` there, and resolves with the result. */
export function machine(sim, name = 'db', volumes = [DATA]) {
  const queue = [];
  sim.host(name, () => queue.shift()?.(), { volumes });
  return (body) =>
    new Promise((resolve, reject) => {
      queue.push(() => new Promise((settle) => settle(body())).then(resolve, reject));
      sim.restart(name);
    });
}

/** Resolves with 'ok', or with the code of the error. */
export async function codeOf(start) {
  try {
    await start();
    return 'ok';
  } catch (error) {
    return error.code ?? error;
  }
}

/** Syncs a file or a folder. */
export function sync(file) {
  const fd = fs.openSync(file, 'r');
  fs.fsyncSync(fd);
  fs.closeSync(fd);
}

/** Returns the files in a folder of a machine, as `name=content`. */
export function listing(disk, folder = DATA) {
  const describe = (name) => `${name}=${disk.readFile(`${folder}/${name}`, 'utf8')}`;
  return disk.readdir(folder).map(describe).join(' ');
}

/** Runs `body` with a new real folder, and removes the folder afterwards. */
export async function inRealFolder(body) {
  const folder = fs.mkdtempSync(path.join(fs.realpathSync(os.tmpdir()), 'anyevent-disk-'));
  try {
    return await body(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** Returns seeded choices that do not depend on the simulator. */
export function choices(seed) {
  let state = seed * 7919 + 1;
  const below = (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return Math.floor(state / 7) % limit;
  };
  return { below, pick: (items) => items[below(items.length)] };
}
