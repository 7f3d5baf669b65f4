// The simulator's page, in a real browser.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as ae from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { ask, connect, echo, ignore } from '../../packages/sim/test/faults/support.js';
import { launchChromium } from '../support/chromium.js';
import { root, scratchFolder, start } from '../support/program.js';

/** The page of a run, whether or not that fails. */
async function pageOf(options, scenario) {
  const sims = [];
  await simulate({ latency: 1, fragment: false, ...options }, (sim) => sims.push(sim) && scenario(sim)).catch(ignore);
  return sims[0].toHtml();
}

/** Opens it from a file. It must ask for nothing else, and throw nothing. */
async function open(html) {
  const file = join(scratchFolder(), 'page.html');
  writeFileSync(file, html);
  const url = pathToFileURL(file).href;
  const page = await (await launchChromium()).newPage({ offline: true });
  const mishaps = [];
  page.on('pageerror', (error) => mishaps.push(error.message));
  page.on('request', (request) => request.url() === url || mishaps.push(request.url()));
  onTestFinished(() => expect(mishaps).toEqual([]));
  await page.goto(url);
  return page;
}

const textsOf = (page, selector) => page.locator(selector).allTextContents();
const boxOf = (page, selector) => page.locator(selector).boundingBox();
const middleOf = ({ x, y, width, height }) => ({ x: Math.round(x + width / 2), y: Math.round(y + height / 2) });

async function isInView(page, selector) {
  const [{ y }, view] = [middleOf(await boxOf(page, selector)), await boxOf(page, 'main')];
  return y > view.y && y < view.y + view.height;
}

test('has a lane for each machine, faults as bands, payloads, filters, and the failure', async () => {
  const faults = [
    { at: 5, kind: 'pause', machines: ['db'], duration: 10 },
    { at: 20, kind: 'slow', machines: ['api', 'db'], duration: 5, latency: 3 },
    { at: 30, kind: 'partition', machines: ['db', 'main'], duration: 1000, oneWay: true },
  ];
  const page = await open(
    await pageOf({ seed: 6, faults }, async (sim) => {
      for (const name of ['api', 'db']) sim.host(name, echo);
      const [api, db] = [await connect('api'), await connect('db')];
      await ae.sleep(2);
      await ae.all([ask(api, 'tea'), ask(db, 'cake\0')]);
      await ae.sleep(20);
      sim.crash('api');
      throw new RangeError('out of milk');
    }),
  );
  expect([await page.title(), await page.textContent('h1')]).toEqual([
    'Seed 6 failed · AnyEvent simulator',
    'out of milk',
  ]);
  expect(await textsOf(page, '.heads b')).toEqual(['main', 'api', 'db']);
  expect(await textsOf(page, '.row.data .text')).toEqual(['tea\\n', 'cake\\x00\\n', 'tea\\n', 'cake\\x00\\n']);
  expect(await textsOf(page, '.row:is(.pause, .slow, .partition, .crash, .failure) .text')).toEqual([
    'db runs no code for 10 ms',
    'packets between api and db take 3 ms more, for 5 ms',
    'packets from db to main are held from now on',
    'api is down from now on',
    'out of milk',
  ]);
  expect(await isInView(page, '.row.failure')).toBe(true);
  expect(await page.locator('#overview i').count()).toBe(7);

  const band = await boxOf(page, '.band.pause');
  expect(middleOf(band).x).toBe(middleOf(await boxOf(page, '.heads .lanes [title=db]')).x);
  const ends = [await boxOf(page, '.row.pause'), await boxOf(page, '.row:has-text("resume")')];
  expect([band.y, band.y + band.height].map(Math.round)).toEqual(ends.map((box) => middleOf(box).y));

  await page.selectOption('#connections', { label: '#2 main:49153 → db:7' });
  expect(await textsOf(page, '.row .label')).toEqual([
    'connect',
    'accept',
    'pause',
    '6 bytes',
    'resume',
    '6 bytes',
    'slow',
    '← partition',
    'crash',
    'failure',
  ]);
  await page.locator('.row button').first().click();
  await page.fill('#search', 'TEA');
  expect(await textsOf(page, '.row.data .connection')).toEqual(['#1', '#1']);
});

test('keeps markup as text, in payloads, notes, names and errors', async () => {
  const markup = `</script><!--<script><img src=x onerror="hit=1">'$&`;
  const page = await open(
    await pageOf({}, async (sim) => {
      sim.host('echo', echo);
      sim.host(markup, ignore);
      await ask(await connect('echo'), markup);
      await sim.chaos({ machines: [markup], duration: 10, every: 3 });
      sim.note(markup);
      throw Object.assign(new Error(`${markup}\n${markup}`), { name: markup });
    }),
  );
  expect(await page.evaluate(() => [globalThis.hit, document.images.length, document.scripts.length])).toEqual([
    undefined,
    0,
    2,
  ]);
  for (const selector of ['h1', 'summary', '.names div', '.heads b', '.row.note .text', '.row.failure .text']) {
    expect(await textsOf(page, selector)).toContain(markup);
  }
  expect(await textsOf(page, '.row.data .text')).toEqual([`${markup}\\n`, `${markup}\\n`]);
});

test('with 50,000 events holds only the rows in view, and reaches any of them', async () => {
  const page = await open(
    await pageOf({ faults: [{ at: 90, kind: 'cut', machines: ['main', 'idle'], duration: 0 }] }, async (sim) => {
      sim.host('echo', echo);
      sim.host('idle', ignore);
      const handle = await connect('echo');
      for (let count = 1; count <= 25_000; count++) await ask(handle, `line ${count}.`);
      throw new Error('at last');
    }),
  );
  expect(await page.textContent('.facts')).toContain('50005 events');
  expect(await isInView(page, '.row.cut')).toBe(true);
  expect(await page.locator('*').count()).toBeLessThan(2000);

  await page.click('text=Go to the failure');
  await page.locator('#overview .cut').first().click();
  expect(await isInView(page, '.row.cut')).toBe(true);
  await page.click('#overview');
  expect(Number(await page.textContent('.picked .time'))).toBeCloseTo(25_000, -3);
  await page.check('#handshakes');
  await page.evaluate(() => document.querySelector('main').scrollTo(0, 0));
  await page.waitForSelector('.row.connect');
  await page.click('text=Go to the failure');
  expect(await isInView(page, '.row.failure')).toBe(true);
  await page.fill('#search', 'line 12345.');
  expect(await textsOf(page, '.row .time')).toEqual(['90.000', '24691.000', '24692.000', '50002.000']);
});

test('joins fragments, shows a selected message in full, and steps through the faults', async () => {
  const faults = [1000, 3000].map((at) => ({ at, kind: 'pause', machines: ['echo'], duration: 1 }));
  const long = `<b>${'x'.repeat(3000)} needle ${'y'.repeat(2000)}`;
  const page = await open(
    await pageOf({ faults, fragment: true }, async (sim) => {
      sim.host('echo', echo);
      const handle = await connect('echo');
      while (ae.now() < 4000) await ask(handle, 'poll').then(() => ae.sleep(10));
      await ask(handle, long);
    }),
  );
  const pickedTime = () => page.textContent('.picked .time');
  const times = [await pickedTime()];
  for (let click = 0; click < 2; click++) times.push(await page.click('text=Next fault').then(pickedTime));
  expect(times).toEqual(['1000.000', '3000.000', '1000.000']);
  expect(new Set(await textsOf(page, '.row.data .text'))).toEqual(new Set(['poll\\n']));

  await page.fill('#search', 'needle');
  expect(await textsOf(page, '.row.data .label')).toEqual(['5012 bytes', '5012 bytes']);
  await page.locator('.row.data .text').first().click();
  const details = await page.textContent('#details pre');
  expect(details.endsWith(`Only the first 4096 bytes are shown.\n\n${long.slice(0, 4096)}`)).toBe(true);
});

test('follows an id from the failure as a whole word', async () => {
  const page = await open(
    await pageOf({}, (sim) => {
      for (const text of ['sent job-2', 'sent job-20', 'job-2, again']) sim.note(text);
      throw new Error('job-2 ran twice, unlike job-3');
    }),
  );
  expect(await textsOf(page, 'button[data-search]')).toEqual(['Follow job-2']);
  await page.click('button[data-search]');
  expect(await textsOf(page, '.row.note .text')).toEqual(['sent job-2', 'job-2, again']);
});

test('shows a run in which nothing happened', async () => {
  const page = await open(await pageOf({}, ignore));
  expect([await page.textContent('h1'), await page.locator('.row').count()]).toEqual(['A simulated run', 0]);
  await page.click('#overview');
});

test.for([{ minify: true }, { keepNames: true }])('works when the simulator was bundled with %j', async (options) => {
  const contents = `import { simulate } from '@anyevent/sim';
    console.log(await simulate({}, (sim) => sim.note('bundled') ?? sim.toHtml()));`;
  const outfile = join(scratchFolder(), 'bundle.mjs');
  buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    platform: 'node',
    format: 'esm',
    outfile,
    ...options,
  });
  const page = await open((await start(process.execPath, [outfile]).done).stdout);
  expect(await textsOf(page, '.row .text')).toEqual(['bundled']);
});
