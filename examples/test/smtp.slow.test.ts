import net from 'node:net';
import { createInterface } from 'node:readline';
import { describe, expect, test } from 'vitest';
import { testOnNode } from '../../test/support/backends.js';
import { certificate } from '../../test/support/certificate.js';
import { example } from '../../test/support/example.js';
import { listen } from '../../test/support/peers.js';
import { sendMail } from '../dist/smtp/client.js';
import { mailSink } from '../dist/smtp/server.js';

const mail = { from: 'a@example.org', to: ['b@example.org', 'c@example.org'], subject: 'Hi', text: 'secret' };

/** A server that greets, and then answers the lines that `replies` names. `heard` holds every line. */
async function scripted(replies, greeting = '220-Two\r\n220 lines\r\n') {
  const heard = [];
  const server = net.createServer((socket) => {
    socket.write(greeting);
    createInterface(socket)
      .on('error', () => {})
      .on('line', (text) => {
        heard.push(text);
        socket.write(replies[text] ?? '');
      });
  });
  return { address: `127.0.0.1:${await listen(server)}`, heard };
}

// Nothing of the envelope is answered until all of it has come.
const pipelining = {
  'EHLO localhost': '250-host\r\n250 Pipelining\r\n',
  'RCPT TO:<c@example.org>': '250-one\r\n250-two\r\n250\r\n250-b is\r\n250 fine\r\n251 c too\r\n',
  DATA: '354 Go\r\n',
  '.': '250-Queued\r\n250 as 7\r\n',
};

describe.each(['node', 'pure'])('the smtp command on %s', (backend) => {
  test('mails its own server', async () => {
    const { code, stdout, stderr } = await example('smtp', [], { backend }).done;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toContain('A lone dot\n.\ndoes not end this mail.\n\nDelivered\n');
  });
});

testOnNode('sendMail uses STARTTLS, and checks the certificate', async () => {
  const { key, cert } = certificate();
  const protocols = [];
  using server = await mailSink({ key, cert }, (_, protocol) => protocols.push(protocol));
  await expect(sendMail(server.address, mail)).rejects.toMatchObject({ code: 'EPROTO' });
  expect(await sendMail(server.address, mail, { tls: { ca: cert } })).toBe('Delivered');
  expect(protocols).toEqual(['TLSv1.3']);
});

for (const [problem, replies, error] of [
  ['is not offered', { 'EHLO localhost': '250 host\r\n' }, /does not offer STARTTLS/],
  ['is refused', { STARTTLS: '454 Not now\r\n' }, /refused STARTTLS: 454 Not now/],
  ['is followed by plain text', { STARTTLS: '220 Go\r\n250 forged\r\n250 forged\r\n' }, /TLS/],
]) {
  testOnNode(`sendMail says nothing of the mail if STARTTLS ${problem}`, async () => {
    const { address, heard } = await scripted({ 'EHLO localhost': '250-host\r\n250 STARTTLS\r\n', ...replies });
    await expect(sendMail(address, mail)).rejects.toThrow(error);
    expect(heard.join('\n')).not.toMatch(/example\.org|secret/);
  });
}

testOnNode('sendMail keeps pipelined replies of several lines apart, and doubles leading dots', async () => {
  const { address, heard } = await scripted(pipelining);
  const text = `.\r\n.x\r.\n${'y'.repeat(75)}.\né= `;
  expect(await sendMail(address, { ...mail, text }, { tls: false })).toBe('Queued as 7');
  const body = heard.slice(heard.indexOf('') + 1, heard.indexOf('.'));
  expect(body).toEqual(['..', '..x', '..', `${'y'.repeat(75)}=`, '..', '=C3=A9=3D=20']);
});

testOnNode('sendMail sends no message if a recipient is refused', async () => {
  const refusal = { 'RCPT TO:<c@example.org>': '250 OK\r\n550 Who?\r\n550 Who?\r\n' };
  const { address, heard } = await scripted({ ...pipelining, ...refusal });
  await expect(sendMail(address, mail, { tls: false })).rejects.toThrow('refused RCPT TO:<b@example.org>: 550 Who?');
  expect(heard).not.toContain('DATA');
});

for (const [problem, greeting, code] of [
  ['falls silent', '220-Wait\r\n', 'ETIMEDOUT'],
  ['speaks another protocol', 'SSH-2.0\r\n', 'EBADMSG'],
  ['never ends its reply', '220-\r\n'.repeat(2000), 'ENOSPC'],
]) {
  testOnNode(`sendMail fails if the server ${problem}`, async () => {
    const { address } = await scripted({}, greeting);
    const timeout = code === 'ETIMEDOUT' ? 200 : undefined;
    await expect(sendMail(address, mail, { timeout })).rejects.toMatchObject({ code });
  });
}

test.each([
  [{ from: 'a@example.org>\r\nRSET' }, /not a plain mail address/],
  [{ to: ['b@example.org\n'] }, /not a plain mail address/],
  [{ to: [] }, /must name a recipient/],
  [{ subject: 'Hi\r\nBcc: c@example.org' }, /subject must not hold a line end/],
])('sendMail refuses %j', (change, error) => {
  expect(() => sendMail('127.0.0.1:1', { ...mail, ...change })).toThrow(error);
});
