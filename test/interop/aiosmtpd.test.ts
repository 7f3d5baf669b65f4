import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { certificate } from '../support/certificate.js';
import { example } from '../support/example.js';
import { scratchFolder, start } from '../support/program.js';

const mail = {
  from: 'ada@example.org',
  to: ['grace@example.org', 'edsger@example.org'],
  subject: `Grüße 🙂 =?utf-8?B?eA==?= ${'long '.repeat(30)}.`,
  text: `.\n..\n.\nQUIT\ntrailing \n\t=41 \0\n${'é.'.repeat(2000)}\n${'a line of text\n'.repeat(20_000)}`,
};

function pemFile() {
  const { key, cert } = certificate();
  const file = join(scratchFolder(), 'server.pem');
  writeFileSync(file, key + cert);
  return file;
}

describe.each(['node', 'pure'])('the smtp example on %s', (backend) => {
  async function serve(...pem) {
    // Debian's own Python, which is the one that sees Debian's modules.
    const server = start('/usr/bin/python3', ['test/interop/aiosmtpd-server.py', ...pem]);
    const [, port] = await server.printed(/^port (\d+)\n/);
    const envelope = ['--from', mail.from, ...mail.to.flatMap((to) => ['--to', to]), '--subject', mail.subject];
    const send = (...options) => {
      const { child, done } = example('smtp', ['--server', `127.0.0.1:${port}`, ...envelope, ...options], { backend });
      child.stdin.end(mail.text);
      return done;
    };
    return { send, received: async () => JSON.parse((await server.printed(/^\{.*\n/m))[0]) };
  }

  test('delivers a mail intact to aiosmtpd, over STARTTLS and in no other way', async () => {
    const pem = pemFile();
    const { send, received } = await serve(pem);
    expect(await send('--plain')).toMatchObject({ code: 1, stderr: expect.stringContaining('530') });
    expect(await send('--ca', pemFile())).toMatchObject({ code: 1, stderr: expect.stringContaining('certificate') });
    expect(await send('--ca', pem)).toMatchObject({ code: 0, stdout: 'Printed\n', stderr: '' });
    expect(await received()).toEqual({ ...mail, tls: true, defects: [] });
  });

  test('uses plain text only when told to', async () => {
    const { send, received } = await serve();
    expect(await send()).toMatchObject({ code: 1, stderr: 'the server does not offer STARTTLS\n' });
    expect(await send('--plain')).toMatchObject({ code: 0 });
    expect(await received()).toEqual({ ...mail, tls: false, defects: [] });
  });

  test('uses STARTTLS with its own server, given openssl', async () => {
    expect((await example('smtp', [], { backend }).done).stdout).toMatch(/^The server received, in TLSv1\.3:/);
  });
});
