// Ctrl-C in a script that blocks. A script says 'ready' from inside its wait, once that is no longer a short one.
import { expect, test } from 'vitest';
import { linesOf, pureProgram } from './support.js';

const PRELUDE = `
  import { writeSync } from 'node:fs';
  const say = (text) => writeSync(1, text + '\\n');
  const readySoon = () => ae.timer(50, () => say('ready'));`;

/** Presses Ctrl-C until the script has ended, as a person would: a signal can come between two waits. */
async function interrupt(source) {
  const script = pureProgram(PRELUDE + source);
  await script.printed(/ready/);
  let pressing = setTimeout(function press() {
    script.child.kill('SIGINT');
    // A repeat that came too soon would end a slow script while it still handles this signal.
    pressing = setTimeout(press, 2000);
  }, 300);
  return script.done.finally(() => clearTimeout(pressing));
}

test.for([
  ['a timer', 'ae.sleep(60_000).recv();'],
  ['a socket', 'ae.tcpServer({}, () => {}).recv(); ae.condvar().recv();'],
  ['one short sleep after another', 'for (;;) ae.sleep(2).recv();'],
  ['a loop that is never at rest', 'ae.idle(() => {}); ae.condvar().recv();'],
])("the process's listeners are called in a script that blocks on %s", async ([, wait]) => {
  const { code, stdout } = await interrupt(`
    process.on('SIGINT', (...args) => say(args.join(' ')));
    process.on('SIGINT', () => process.exit(130));
    readySoon(); ${wait}`);
  expect({ code, stdout }).toEqual({ code: 130, stdout: 'ready\nSIGINT 2\n' });
});

test('a watcher of SIGINT fires inside recv(), and after it has stopped Ctrl-C ends the script', async () => {
  const { signal, stdout } = await interrupt(`
    const got = ae.condvar();
    const watcher = ae.signal('SIGINT', () => got.send('caught'));
    readySoon();
    say(got.recv());
    watcher.stop();
    ae.sleep(60_000).recv();`);
  expect({ signal, stdout }).toEqual({ signal: 'SIGINT', stdout: 'ready\ncaught\n' });
});

const SLOW_THREADS = `
  const threads = process.getBuiltinModule('node:worker_threads');
  threads.Worker = class extends threads.Worker {
    constructor(source, options) {
      super('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);' + source, options);
    }
  };
  process.getBuiltinModule('node:module').syncBuiltinESMExports();`;

test.for([
  ['between two waits', ''],
  ['on a machine that starts threads slowly', SLOW_THREADS],
])('a watcher misses no Ctrl-C once the script has blocked, not even %s', async ([, setup]) => {
  const source = `${setup}
    let count = 0;
    const watcher = ae.signal('SIGINT', () => count++);
    ae.sleep(1).recv();
    for (let sent = 1; sent <= 5; sent++) {
      process.kill(process.pid, 'SIGINT');
      while (count < sent) ae.sleep(1).recv();
    }
    watcher.stop();
    console.log(count);`;
  expect(await pureProgram(source).done).toMatchObject({ code: 0, stdout: '5\n' });
});

test.for(['', 'ae.idle(() => {});'])('an exit hook can clean up and raise the signal again: %s', async (busy) => {
  const { signal, stdout } = await interrupt(`
    process.once('SIGINT', () => { say('clean'); process.kill(process.pid, 'SIGINT'); say('survived'); });
    readySoon(); ${busy}
    ae.sleep(60_000).recv();`);
  expect({ signal, stdout }).toEqual({ signal: 'SIGINT', stdout: 'ready\nclean\n' });
});

test('what a listener throws leaves through recv()', async () => {
  const { stdout } = await interrupt(`
    process.on('SIGINT', () => { throw new Error('interrupted'); });
    readySoon();
    try { ae.sleep(60_000).recv(); } catch (error) { say(error.message); }
    ae.sleep(1).recv();
    process.exit();`);
  expect(stdout).toBe('ready\ninterrupted\n');
});

test('a busy script gets each signal once: in a callback, between waits, with a new listener, and under await', async () => {
  const lines = await linesOf(`
    let count = 0;
    const listener = () => count++;
    const raise = () => process.kill(process.pid, 'SIGINT');
    const blockUntil = (wanted) => { while (count < wanted) ae.sleep(1).recv(); console.log(count); };
    // The SigintThread starts asynchronously. This spies on the store that arms it.
    let armed = false;
    const { store } = Atomics;
    Atomics.store = (cells, index, value) => { armed = value === 2; return store(cells, index, value); };
    process.on('SIGINT', listener);
    ae.idle((watcher) => armed && watcher.stop());
    while (!armed) ae.sleep(0).recv();

    ae.timer(1, raise);
    blockUntil(1);
    raise();
    blockUntil(2);
    process.off('SIGINT', listener).on('SIGINT', listener);
    ae.timer(1, raise);
    blockUntil(3);
    await ae.sleep(20);
    raise();
    while (count < 4) await ae.sleep(1);
    await ae.sleep(20);
    console.log(count);`);
  expect(lines).toEqual(['1', '2', '3', '4']);
});

test('a short wait, and any wait with no listener, needs neither node:vm nor a thread', async () => {
  const lines = await linesOf(`
    import { Script } from 'node:vm';
    process.on('worker', () => console.log('thread'));
    Script.prototype.runInContext = () => console.log('vm');
    for (let round = 0; round < 30; round++) ae.sleep(2).recv();
    process.on('SIGINT', () => {});
    ae.sleep(0).recv();
    console.log('done');`);
  expect(lines).toEqual(['done']);
});
