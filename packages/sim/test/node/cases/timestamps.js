import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import os from 'node:os';
import { simulate } from '@anyevent/sim';
import { on, wait } from './support.js';

const START = Date.UTC(2026, 0, 1);

export const cases = {
  async 'an event has the virtual time at which it was made'() {
    class Press extends Event {}
    await simulate({}, async () => {
      await wait(500);
      const events = [new Event('a'), new CustomEvent('b'), new Press('c')];
      events.push(...(await once(AbortSignal.timeout(100), 'abort')));
      await wait(40_000);
      assert.deepEqual(
        events.map((event) => event.timeStamp),
        [501, 501, 501, 601],
      );
      assert.equal(events[0].constructor, Event);
    });
    const before = performance.now();
    assert(new Event('real').timeStamp >= before);
  },

  async 'files, marks, measures, formats and the uptime read the virtual clock'() {
    const { format } = new Intl.DateTimeFormat('en-GB', { timeZone: 'UTC', dateStyle: 'short', timeStyle: 'medium' });
    await simulate({}, async () => {
      await wait(999);
      assert.deepEqual([performance.mark('first').startTime, new PerformanceMark('other').startTime], [1000, 1000]);
      await wait(2000);
      const measures = [[], ['first'], [{ start: 'first' }], [{ start: 1, duration: 5 }], ['first', 'first']];
      assert.deepEqual(
        measures.map((args) => performance.measure('span', ...args).duration),
        [3000, 2000, 2000, 5, 0],
      );
      assert.equal(new File([], 'a').lastModified, START + 2999);
      assert.equal(new File([], 'a', { lastModified: 7 }).lastModified, 7);
      assert.equal(format(), '01/01/2026, 00:00:02');
      assert.equal(os.uptime(), 3);
    });
  },

  async 'a skew moves every wall clock, and no monotonic one'() {
    const YEAR = 365 * 86_400_000;
    await simulate({ latency: 0 }, async (sim) => {
      const clocks = on(sim, 'web', async () => {
        http.createServer((_, response) => response.end()).listen(80);
        await wait(999);
        return {
          wall: [
            Date.now(),
            Date.parse(new Date().toISOString()),
            performance.timeOrigin + performance.now(),
            new File([], 'a').lastModified,
          ],
          year: new Intl.DateTimeFormat('en', { year: 'numeric', timeZone: 'UTC' }).format(),
          monotonic: [performance.now(), new Event('a').timeStamp, process.uptime() * 1000],
        };
      });
      sim.skew('web', YEAR);
      const expected = { wall: Array(4).fill(START + YEAR + 999), year: '2027', monotonic: [1000, 1000, 1000] };
      assert.deepEqual(await clocks, expected);
      assert.equal((await fetch('http://web/')).headers.get('date'), 'Fri, 01 Jan 2027 00:00:00 GMT');
      assert.equal(Date.now(), START + 999);
    });
  },

  async 'HTTP/2 times a ping and new settings with the virtual clock'() {
    const run = () =>
      simulate({ latency: 20, fragment: false }, async (sim) => {
        sim.host('web', () => http2.createServer().listen(80));
        const session = http2.connect('http://web');
        await once(session, 'localSettings');
        const [, duration, payload] = await new Promise((resolve) => session.ping((...outcome) => resolve(outcome)));
        const settings = await new Promise((resolve) => session.settings({}, (...outcome) => resolve(outcome[2])));
        assert.deepEqual([duration, settings], [40, 40]);
        return payload.toString('hex');
      });
    assert.equal(await run(), await run());
  },

  'Temporal reads the virtual clock'() {
    const source = `import '@anyevent/sim/node';
      import { simulate } from '@anyevent/sim';
      const { Now } = Temporal;
      console.log(await simulate({}, async () => {
        await new Promise((done) => setTimeout(done, 90_000));
        const times = [Now.plainDateTimeISO('UTC'), Now.plainDateISO('UTC'), Now.plainTimeISO('UTC')];
        return [Now.instant().epochMilliseconds, Now.zonedDateTimeISO().epochMilliseconds, ...times].join(' ');
      }));`;
    const flags = globalThis.Temporal ? [] : ['--harmony-temporal'];
    const output = execFileSync(process.execPath, [...flags, '--input-type=module', '-e', source], {
      encoding: 'utf8',
    });
    assert.equal(output, `${START + 90_000} ${START + 90_000} 2026-01-01T00:01:30 2026-01-01 00:01:30\n`);
  },
};
