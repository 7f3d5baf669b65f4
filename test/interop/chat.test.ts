import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { startChat } from '../support/chat.ts';
import { uwsMissing } from '../support/uws.ts';

const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];

async function openBrowser() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find((path) => existsSync(path));
  if (!executablePath) throw new Error("chromium is not on PATH: install Debian's `chromium`");
  const browser = await chromium.launch({ executablePath, args: [...OFFLINE, '--disable-gpu'] });
  onTestFinished(() => browser.close());
  return browser;
}

// CHAT_SCREENSHOT=file.png keeps a picture of the page.
test.skipIf(uwsMissing)('the chat page talks to a terminal through uWS, and markup stays text', async () => {
  const chat = await startChat('uws');
  const terminal = await chat.terminal();
  const page = await (await openBrowser()).newPage({ viewport: { width: 800, height: 480 } });
  const problems = [];
  page.on('pageerror', (error) => problems.push(error));
  page.on('console', (message) => problems.push(message.text()));
  await page.goto(chat.page);
  await page.getByText('Connected, on the pure backend').waitFor();

  const input = page.getByLabel('Message');
  for (const text of ['/name grace', 'Grüße from the browser 👋']) {
    await input.fill(text);
    await input.press('Enter');
  }
  await terminal.hears('grace: Grüße from the browser 👋\n');

  const markup = '<img src=x onerror="console.log(1)"><b>bold?</b> &amp;';
  terminal.write(`/name ada\n${markup}\n`);
  await page.getByText(`ada: ${markup}`, { exact: true }).waitFor();
  expect(await page.locator('#log p *').count()).toBe(0);
  if (process.env.CHAT_SCREENSHOT) await page.screenshot({ path: process.env.CHAT_SCREENSHOT });

  expect(await chat.stop('SIGTERM')).toMatchObject({ code: 0, stderr: '' });
  await page.getByText('Disconnected', { exact: true }).waitFor();
  expect(await page.locator('#log p').last().textContent()).toBe('* The server is shutting down.');
  expect([await input.isDisabled(), problems]).toEqual([true, []]);
});
