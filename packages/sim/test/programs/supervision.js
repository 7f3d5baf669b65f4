import assert from 'node:assert/strict';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { now } from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { connect } from '../node/cases/support.js';
import { failureOf, KILLED, OK, TERMINATED, timesOf, wait, withFiles, withScript } from './support.js';

/** Exits with the code in its first argument, after 100 ms. */
const JOB = `setTimeout(() => { console.error('last words'); process.exit(process.argv[2]); }, 100);`;
/** Runs until SIGTERM, and then for as long as its first argument says. */
const SERVICE = `
  console.log('version', process.env.VERSION);
  setInterval(() => {}, 1000);
  process.on('SIGTERM', () => setTimeout(() => process.exit(), Number(process.argv[2])));`;

const fault = (kind, name, at, duration) => ({ kind, machines: [name], at, duration });

export const cases = {
  'a non-zero exit fails the run, unless the scenario expects it': () =>
    withScript(JOB, async (file) => {
      const run = (options, body) => simulate({}, (sim) => body(sim.spawn('job', file, { args: ['3'], ...options })));
      assert.match((await failureOf(run({}, () => wait(500)))).message, /^job exited with code 3.*last words/s);
      await failureOf(
        run({}, (program) => {
          program.exited().cancel();
          return wait(500);
        }),
      );
      assert.deepEqual(await run({}, (program) => program.exited()), { code: 3, signal: null });
      await run({ restart: 'on-failure' }, () => wait(500));
      await run({}, (program) => {
        program.kill();
        return wait(500);
      });
    }),

  'a failure says whose top-level await is pending': () =>
    withFiles(
      {
        'stuck.mjs': 'await new Promise(() => setInterval(() => {}, 1000));',
        'idle.mjs': 'await new Promise(() => {});',
        'ready.mjs': 'await null; setInterval(() => {}, 1000);',
      },
      async (at) => {
        const messageOf = async (name) => {
          const run = simulate({}, async (sim) => {
            sim.spawn('api', at(name));
            await wait(500);
            throw new Error('on purpose');
          });
          return (await failureOf(run)).message;
        };
        assert.match(await messageOf('stuck.mjs'), /The top-level await of api is still pending/);
        assert.match(await messageOf('idle.mjs'), /^api exited with code 13, because its top-level await .* pending/);
        assert.doesNotMatch(await messageOf('ready.mjs'), /pending/);
      },
    ),

  'an uncaught error is the error of the run, and an assertion always fails it': () =>
    withFiles(
      { 'a.cjs': `throw new RangeError('too far');`, 'b.cjs': `require('assert').fail('wrong');` },
      async (at) => {
        const run = (name, restart) => simulate({}, (sim) => sim.spawn('app', at(name), { restart }) && wait(500));
        await assert.rejects(run('a.cjs', 'no'), { name: 'RangeError', message: /^too far.*uncaught/s });
        await run('a.cjs', 'always');
        await assert.rejects(run('b.cjs', 'always'), { name: 'AssertionError' });
      },
    ),

  'restarts follow the policy, and wait for faults and for the scenario': () =>
    withScript(JOB, (file) => {
      const faults = [fault('crash', 'finished', 150, 300), fault('crash', 'waiting', 150, 300)];
      return simulate({ faults }, async (sim) => {
        const spawn = (name, code, restart, restartDelay) =>
          sim.spawn(name, file, { args: [code], restart, restartDelay });
        spawn('finished', '0', 'on-failure');
        spawn('waiting', '0', 'always');
        spawn('failing', '1', 'on-failure', 200);
        const killed = spawn('killed', '0', 'on-failure');
        const crashed = spawn('crashed', '0', 'always');
        await wait(50);
        killed.kill('SIGKILL');
        sim.crash('crashed');
        await wait(450);
        sim.restart('crashed');
        await wait(60);
        const starts = { finished: [0], waiting: [0, 450], failing: [0, 300], killed: [0, 150], crashed: [0, 500] };
        for (const [name, times] of Object.entries(starts)) assert.deepEqual(timesOf(sim, 'start', name), times, name);
        assert.deepEqual([killed.exits, crashed.exits, timesOf(sim, 'crash', 'killed')], [[KILLED, OK], [KILLED], []]);
      });
    }),

  'a signal waits for a pause to end, except SIGKILL': () =>
    withScript('setInterval(() => {}, 1000);', (file) =>
      simulate({}, async (sim) => {
        const programs = ['SIGTERM', 'SIGKILL'].map((name) => sim.spawn(name, file));
        await wait(10);
        for (const [index, name] of ['SIGTERM', 'SIGKILL'].entries()) {
          sim.pause(name, 90);
          programs[index].kill(name);
        }
        assert.deepEqual(await Promise.all(programs.map((each) => each.exited())), [TERMINATED, KILLED]);
        assert.deepEqual([timesOf(sim, 'exit', 'SIGTERM'), timesOf(sim, 'exit', 'SIGKILL')], [[100], [10]]);
      }),
    ),

  'redeploy starts the program once, as soon as it has exited, and its changes last': () =>
    withScript(SERVICE, (file) =>
      simulate({}, async (sim) => {
        const program = sim.spawn('app', file, { args: ['30'], env: { VERSION: '1' }, restart: 'always' });
        await wait(10);
        await Promise.all([program.redeploy({ env: { VERSION: '2' } }), program.redeploy({ args: ['900'] })]);
        await wait(10);
        await program.redeploy({ grace: 50 });
        await wait(20_000);
        assert.deepEqual(timesOf(sim, 'start', 'app'), [0, 40, 100]);
        assert.deepEqual([program.exits, program.output], [[OK, KILLED], 'version 1\nversion 2\nversion 2\n']);
      }),
    ),

  'redeploy starts a program that has finished, and waits for a fault': () =>
    withScript('', (file) =>
      simulate({ faults: [fault('crash', 'app', 20, 50)] }, async (sim) => {
        const program = sim.spawn('app', file);
        await wait(10);
        await program.redeploy();
        await wait(20);
        await program.redeploy();
        assert.deepEqual([now(), timesOf(sim, 'start', 'app')], [70, [0, 10, 70]]);
      }),
    ),

  'a redeploy fault sends SIGTERM, and SIGKILL and a new start at its end': () =>
    withFiles({ 'service.mjs': SERVICE, 'job.mjs': '' }, (at) => {
      const names = ['quick', 'slow', 'job'];
      return simulate({ faults: names.map((name) => fault('redeploy', name, 100, 200)) }, async (sim) => {
        const quick = sim.spawn('quick', at('service.mjs'), { args: ['20'], restart: 'always', restartDelay: 1 });
        const slow = sim.spawn('slow', at('service.mjs'), { args: ['900'] });
        sim.spawn('job', at('job.mjs'));
        await wait(2000);
        const starts = names.map((name) => timesOf(sim, 'start', name));
        assert.deepEqual([quick.exits, slow.exits, starts], [[OK], [KILLED], [[0, 300], [0, 300], [0]]]);
      });
    }),

  'an exit delivers what was written, and resets a connection with unread input': () => {
    const source = `
      import net from 'node:net';
      const greet = (socket) => socket.write('x'.repeat(5000));
      setTimeout(() => net.createServer({ pauseOnConnect: true }, greet).listen(7), 500);
      setTimeout(() => process.exit(), 1000);`;
    return withScript(source, (file) =>
      explore({ runs: 3, twice: true }, async (sim) => {
        sim.spawn('app', file);
        await sim.listening('app', 7);
        assert.deepEqual([now(), sim.trace.length], [500, 1]);
        const [quiet, talking] = [await connect('app'), await connect('app')];
        talking.resume().write('unread');
        const [received, [error]] = await Promise.all([text(quiet), once(talking, 'error')]);
        assert.deepEqual([received.length, error.code], [5000, 'ECONNRESET']);
      }),
    );
  },
};
