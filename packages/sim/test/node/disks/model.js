// A seeded program changes and syncs files and folders. A model, which shares no code with the simulator, lists the
// states that a power loss may leave. What remains on the volume must be one of them.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { simulate } from '@anyevent/sim';
import { at, choices, machine, sync } from './support.js';

const FOLDERS = ['x', 'y', 'z'];
const NAMES = ['a', 'b', 'c'];

const overwrite = (text, position, data) =>
  text.slice(0, position).padEnd(position, '\0') + data + text.slice(position + data.length);
const resize = (text, size) => text.slice(0, size).padEnd(size, '\0');

/** Each file holds every content that it has had since its last sync. Each folder holds every listing likewise. */
class Model {
  /** From an inode's number to its contents, oldest first. A write adds one for each byte. */
  files = new Map();
  /** From a folder to its listings, oldest first. `moves` names the renames between folders that a listing includes. */
  folders = new Map(FOLDERS.map((folder) => [folder, [{ entries: {}, moves: [] }]]));
  moves = [];

  entries(folder) {
    return this.folders.get(folder).at(-1).entries;
  }

  change(folder, changes, move = []) {
    const { entries, moves } = this.folders.get(folder).at(-1);
    const changed = Object.entries({ ...entries, ...changes }).filter(([, inode]) => inode !== undefined);
    this.folders.get(folder).push({ entries: Object.fromEntries(changed), moves: [...moves, ...move] });
  }

  /** Returns every choice of one listing for each folder in which each rename is in both its folders or in neither. */
  allowedListings() {
    const all = FOLDERS.reduce(
      (sofar, folder) =>
        sofar.flatMap((each) => this.folders.get(folder).map((listing) => ({ ...each, [folder]: listing }))),
      [{}],
    );
    const isWhole = (choice) => (move) =>
      choice[move.from].moves.includes(move) === choice[move.to].moves.includes(move);
    return all
      .filter((choice) => this.moves.every(isWhole(choice)))
      .map((choice) => FOLDERS.map((folder) => choice[folder].entries));
  }

  /** Makes `state` the only one, as it is after a power loss. */
  settle({ listings, contents }) {
    this.folders = new Map(FOLDERS.map((folder, index) => [folder, [{ entries: listings[index], moves: [] }]]));
    this.files = new Map([...contents].map(([inode, content]) => [inode, [content]]));
    this.moves = [];
  }
}

/** Makes one random change, on the volume and in the model. */
function step(model, { below, pick }) {
  const [folder, name, otherFolder, otherName] = [pick(FOLDERS), pick(NAMES), pick(FOLDERS), pick(NAMES)];
  const [file, other] = [at(`${folder}/${name}`), at(`${otherFolder}/${otherName}`)];
  const inode = model.entries(folder)[name];
  if (inode === undefined) {
    fs.writeFileSync(file, '');
    const { ino } = fs.statSync(file);
    model.files.set(ino, ['']);
    model.change(folder, { [name]: ino });
    return;
  }
  const contents = model.files.get(inode);
  const content = contents.at(-1);
  const otherInode = model.entries(otherFolder)[otherName];
  const action = pick([
    'write',
    'write',
    'write',
    'truncate',
    'syncFile',
    'syncFolder',
    'rename',
    'rename',
    'link',
    'unlink',
  ]);
  if (action === 'write') {
    const [position, data] = [below(content.length + 3), String(1 + below(99_999))];
    const fd = fs.openSync(file, 'r+');
    fs.writeSync(fd, data, position);
    fs.closeSync(fd);
    for (let length = 1; length <= data.length; length++)
      contents.push(overwrite(content, position, data.slice(0, length)));
  } else if (action === 'truncate') {
    const size = below(content.length + 3);
    fs.truncateSync(file, size);
    contents.push(resize(content, size));
  } else if (action === 'syncFile') {
    sync(file);
    contents.splice(0, contents.length - 1);
  } else if (action === 'syncFolder') {
    sync(at(folder));
    model.folders.set(folder, model.folders.get(folder).slice(-1));
  } else if (action === 'unlink') {
    fs.unlinkSync(file);
    model.change(folder, { [name]: undefined });
  } else if (action === 'link' && otherInode === undefined) {
    fs.linkSync(file, other);
    model.change(otherFolder, { [otherName]: inode });
  } else if (action === 'rename' && otherInode !== inode) {
    fs.renameSync(file, other);
    if (folder === otherFolder) {
      model.change(folder, { [name]: undefined, [otherName]: inode });
      return;
    }
    const move = { from: folder, to: otherFolder };
    model.moves.push(move);
    model.change(folder, { [name]: undefined }, [move]);
    model.change(otherFolder, { [otherName]: inode }, [move]);
  }
}

function readState() {
  const contents = new Map();
  const links = [];
  const read = (file) => {
    const { ino, nlink } = fs.statSync(file);
    contents.set(ino, fs.readFileSync(file, 'utf8'));
    links.push([ino, nlink]);
    return ino;
  };
  const listings = FOLDERS.map((folder) =>
    Object.fromEntries(fs.readdirSync(at(folder)).map((name) => [name, read(at(`${folder}/${name}`))])),
  );
  for (const [ino, nlink] of links) assert.equal(nlink, links.filter(([other]) => other === ino).length);
  return { listings, contents };
}

const keyOf = (listings) => JSON.stringify(listings.map((entries) => Object.entries(entries).sort()));
const shareOf = (index, all) => (index === 0 ? 'none' : index === all.length - 1 ? 'all' : 'part');

export const cases = {
  async 'a crash keeps everything, and a power loss leaves an allowed state'() {
    const kept = { none: 0, part: 0, all: 0 };
    for (let seed = 1; seed <= 30; seed++) {
      await simulate({ seed }, async (sim) => {
        const [on, model, random] = [machine(sim), new Model(), choices(seed)];
        await on(() => {
          for (const folder of FOLDERS) fs.mkdirSync(at(folder));
          sync(at('.'));
        });
        for (let round = 0; round < 4; round++) {
          await on(() => {
            for (let count = 0; count < 25; count++) step(model, random);
          });
          // `on` crashes the machine before it starts it again.
          const afterCrash = await on(readState);
          assert.equal(keyOf(afterCrash.listings), keyOf(FOLDERS.map((folder) => model.entries(folder))));
          for (const [inode, content] of afterCrash.contents) assert.equal(content, model.files.get(inode).at(-1));
          if (random.below(4) === 0) continue;

          sim.powerLoss('db');
          const state = await on(readState);
          assert(
            model.allowedListings().map(keyOf).includes(keyOf(state.listings)),
            `seed ${seed}: ${keyOf(state.listings)}`,
          );
          for (const [inode, content] of state.contents) {
            const allowed = model.files.get(inode);
            assert(allowed.includes(content), `seed ${seed}: ${JSON.stringify({ content, allowed })}`);
            if (allowed.length > 2) kept[shareOf(allowed.indexOf(content), allowed)]++;
          }
          sim.powerLoss('db');
          assert.deepEqual(await on(readState), state, 'what survives is durable');
          model.settle(state);
        }
      });
    }
    const total = kept.none + kept.part + kept.all;
    assert(Math.min(...Object.values(kept)) > total / 5, JSON.stringify(kept));
  },

  async 'a power loss undoes large writes and truncations exactly'() {
    const synced = Buffer.from(Array.from({ length: 50_000 }, (_, index) => 1 + (index % 251)));
    const patch = Buffer.alloc(40_000, 0xff);
    const short = synced.subarray(0, 20_000);
    const patched = (length) => Buffer.concat([short, Buffer.alloc(length && 13_000), patch.subarray(0, length)]);
    const sizes = new Set();
    for (let seed = 1; seed <= 30; seed++) {
      await simulate({ seed }, async (sim) => {
        const on = machine(sim);
        sim.disk('db').writeFile(at('file'), synced);
        await on(() => {
          const fd = fs.openSync(at('file'), 'r+');
          fs.ftruncateSync(fd, 20_000);
          fs.writeSync(fd, patch, 0, patch.length, 33_000);
        });
        sim.powerLoss('db');
        const left = Buffer.from(sim.disk('db').readFile(at('file')));
        assert(left.equals(synced) || left.equals(patched(Math.max(left.length - 33_000, 0))), `seed ${seed}`);
        sizes.add(left.length);
      });
    }
    assert(sizes.size > 3 && [20_000, 50_000, 73_000].every((size) => sizes.has(size)), [...sizes].join());
  },

  async 'a power loss never loses a folder that was only moved'() {
    for (let seed = 1; seed <= 40; seed++) {
      await simulate({ seed }, async (sim) => {
        const on = machine(sim);
        for (const name of ['p/a/b/file', 'c/other']) sim.disk('db').writeFile(at(name), 'synced');
        await on(() => {
          fs.renameSync(at('p/a/b'), at('c/b'));
          fs.renameSync(at('p/a'), at('c/b/a'));
        });
        sim.powerLoss('db');
        const names = await on(() => fs.readdirSync(at('.'), { recursive: true }));
        assert.equal(names.length, 6, `seed ${seed}: ${names}`);
      });
    }
  },
};
