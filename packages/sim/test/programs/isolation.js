import assert from 'node:assert/strict';
import diagnostics from 'node:diagnostics_channel';
import { log, onUncaught } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { OK, outputOf, wait, withFiles, withScript } from './support.js';

/** Replaces the names of the project's packages with their URLs, which resolve from any folder. */
const linked = (source) =>
  source.replace(/@anyevent\/([\w-]+)(?:\/(\w+))?/g, (_, name, entry = 'index') => {
    const folder = name === 'sim' ? 'bundle' : 'node';
    return new URL(`../../../${name}/dist/${folder}/${entry}.js`, import.meta.url).href;
  });

const FRESH = {
  'main.mjs': `
    import state from './state.cjs';
    import { subscribe } from 'node:diagnostics_channel';
    globalThis.starts = (globalThis.starts ?? 0) + 1;
    globalThis.fetch = process.env.NAME;
    process.env.SEEN = (process.env.SEEN ?? '') + 'x';
    process.exitCode = 3;
    Reflect.metadata = globalThis.Reflect.metadata ? process.exit(1) : true;
    subscribe('anyevent.test', () => {});
    console.count();
    setTimeout(() => console.log(++state.count, starts, fetch, process.env.SEEN, performance.now(), process.pid), 10);
    setInterval(() => {}, 1000);`,
  'state.cjs': 'exports.count = 0;',
};

export const cases = {
  'each start has its own modules, globals, environment and clocks, and leaves nothing behind': () =>
    withFiles(FRESH, async (at) => {
      const describe = () => ['starts', 'fetch', 'console'].map((key) => globalThis[key]);
      const before = describe();
      const outputs = await simulate({}, async (sim) => {
        const programs = ['a', 'b'].map((NAME) => sim.spawn(NAME, at('main.mjs'), { env: { NAME } }));
        await wait(50);
        assert.deepEqual(describe(), before);
        sim.restart('a');
        await wait(50);
        return programs.map(({ output }) => output);
      });
      const start = (name, pid) => `default: 1\n1 1 ${name} x 11 ${pid}\n`;
      assert.deepEqual(outputs, [start('a', 1001) + start('a', 1002), start('b', 2001)]);
      assert.deepEqual(describe(), before);
      const leftovers = ['starts' in globalThis, diagnostics.hasSubscribers('anyevent.test'), process.exitCode === 3];
      assert.deepEqual([...leftovers, 'metadata' in Reflect], [false, false, false, false]);
    }),

  'performance marks and measures end with the last process that uses their name': () =>
    withScript(
      `console.log(performance.getEntriesByName('boot').length);
      performance.mark('boot');
      setTimeout(() => console.log(performance.measure('boot', 'boot').duration), Number(process.argv[2] ?? 1));`,
      async (file) => {
        assert.deepEqual([await outputOf(file), await outputOf(file)], ['0\n1\n', '0\n1\n']);
        await simulate({}, async (sim) => {
          sim.spawn('first', file);
          assert.deepEqual(await sim.spawn('last', file, { args: ['50'] }).exited(), OK);
        });
      },
    ),

  'a program on core has its own logger, onUncaught and signals, and cannot choose the backend': () => {
    const source = linked(`
      import '@anyevent/backend-node/register';
      import { currentBackend, log, onUncaught, setLogger, signal, timer } from '@anyevent/core';
      if (process.argv[2]) {
        setLogger({ warn: (text) => console.log('logged', text) });
        onUncaught((error) => console.log('handled', error));
      }
      const watcher = signal('SIGTERM', () => {
        watcher.stop();
        log.warn(currentBackend().name);
        timer(1, () => { throw 'thrown'; });
      });`);
    return withScript(source, async (file) => {
      const handler = onUncaught(() => assert.fail("the test's handler was called"));
      const outputs = await simulate({}, async (sim) => {
        const programs = [sim.spawn('own', file, { args: ['own'] }), sim.spawn('plain', file)];
        await wait(10);
        log.info('from the scenario');
        for (const program of programs) program.kill();
        assert.deepEqual(await Promise.all(programs.map((each) => each.exited())), [OK, { code: 1, signal: null }]);
        return programs.map(({ output }) => output);
      }).finally(() => handler[Symbol.dispose]());
      assert.deepEqual(outputs, ['logged sim\nhandled thrown\n', 'anyevent warn: sim\nthrown\n']);
    });
  },

  "a program's unhandled failed Future fails the run after an exit, but not after a signal or a crash": () => {
    const source = linked(`
      import { AnyEventError, coroutine, setLogger, sleep } from '@anyevent/core';
      setLogger({});
      const [failure, ending] = process.argv.slice(2);
      const error = { bug: new TypeError('a bug'), timeout: new AnyEventError('ETIMEDOUT', 'too slow') }[failure];
      if (error) coroutine(function* () { yield* sleep(1); throw error; });
      if (ending === 'exit') coroutine(function* () { yield* sleep(10); process.exit(); });
      if (ending === 'never') setInterval(() => {}, 1000);`);
    return withScript(source, async (file) => {
      const run = (strict, args, stop) =>
        simulate({ strict }, async (sim) => {
          const program = sim.spawn('app', file, { args });
          await wait(50);
          stop?.(sim, program);
          await program.exited();
        });
      for (const ending of ['idle', 'exit']) {
        await assert.rejects(run(false, ['bug', ending]), { name: 'TypeError', message: /^a bug/ });
        await assert.rejects(run(true, ['timeout', ending]), { code: 'ETIMEDOUT' });
        await run(false, ['timeout', ending]);
        await run(true, ['none', ending]);
      }
      await run(true, ['bug', 'never'], (_sim, program) => program.kill());
      await run(true, ['bug', 'never'], (sim) => sim.crash('app'));
    });
  },

  'a program that imports the simulator gets the one that runs it': () =>
    withScript(linked(`import { simulate } from '@anyevent/sim'; simulate.seen = true;`), async (file) => {
      assert.equal(await outputOf(file), '');
      assert(simulate.seen);
      delete simulate.seen;
    }),

  'a program that has exited sends nothing': () => {
    const source = `
      import dgram from 'node:dgram';
      import net from 'node:net';
      const socket = dgram.createSocket('udp4');
      await new Promise((resolve) => socket.connect(9, 'main', resolve));
      try { process.exit(); } finally { socket.send('late'); net.connect(9, '10.0.0.1'); fetch('http://main/'); }`;
    return withScript(source, (file) =>
      simulate({}, async (sim) => {
        sim.spawn('app', file);
        await wait(1000);
        assert.deepEqual(
          sim.trace.map(({ kind }) => kind),
          ['start', 'exit'],
        );
      }),
    );
  },

  'each line of output is an event, and an unfinished one is logged at the exit': () => {
    const source = `
      const bytes = Buffer.from('é\\n\\nrest');
      for (const byte of bytes) process.stdout.write(Uint8Array.of(byte));
      process.stderr.write(' of it');`;
    return withScript(source, (file) =>
      simulate({}, async (sim) => {
        const program = sim.spawn('app', file);
        await program.exited();
        assert.equal(program.output, 'é\n\nrest of it');
        const events = sim.trace.slice(1).map(({ kind, from, text }) => `${from} ${kind} ${text}`);
        assert.deepEqual(events, ['app log é', 'app log ', 'app log rest of it', 'app exit 0']);
      }),
    );
  },

  'output keeps the last 16 MiB': () =>
    withScript(`for (let n = 0; n < 40; n++) console.log(String(n).padEnd(2 ** 20 - 1));`, async (file) => {
      const output = await outputOf(file);
      assert.deepEqual([output.length, output.slice(0, 3)], [16 * 2 ** 20, '24 ']);
    }),
};
