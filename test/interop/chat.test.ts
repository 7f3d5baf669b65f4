import { expect, test } from 'vitest';
import { startChat } from '../support/chat.ts';
import { launchChromium } from '../support/chromium.ts';
import { SERVING_BACKENDS } from './serving-site.ts';

// CHAT_SCREENSHOT=file.png keeps a picture of the page.
test.each(SERVING_BACKENDS)('the chat page talks to another member on %s, and markup stays text', async (backend) => {
  const chat = await startChat(backend);
  const ada = await chat.join('ada');
  const page = await (await launchChromium()).newPage({ viewport: { width: 800, height: 480 } });
  const problems = [];
  page.on('pageerror', (error) => problems.push(error));
  page.on('console', (message) => problems.push(message.text()));
  const enter = async (label, text) => {
    await page.getByLabel(label).fill(text);
    await page.getByLabel(label).press('Enter');
  };
  await page.goto(chat.page);
  await enter('Name', 'ada');
  await page.getByText('The name ada is taken.').waitFor();
  await enter('Name', 'grace');
  await page.getByText('Connected as grace').waitFor();
  await enter('Message', 'Grüße from the browser');
  await ada.hears('Grüße from the browser', 'grace');

  const markup = '<img src=x onerror="console.log(1)"><b>bold?</b> &amp;';
  ada.send(markup);
  await page.getByText(`ada ${markup}`, { exact: true }).waitFor();
  expect(await page.locator('#log p :not(strong)').count()).toBe(0);
  if (process.env.CHAT_SCREENSHOT) await page.screenshot({ path: process.env.CHAT_SCREENSHOT });

  expect(await chat.stop('SIGTERM')).toMatchObject({ code: 0, stderr: '' });
  expect(chat.output.stdout).not.toContain('had to be cut');
  await page.getByText('Disconnected.').waitFor();
  expect(await page.locator('#log p').last().textContent()).toBe('The server is shutting down.');
  expect([await page.getByLabel('Message').isVisible(), problems]).toEqual([false, []]);
});
