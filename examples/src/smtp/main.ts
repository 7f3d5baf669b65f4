import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import { parseHostPort } from '@anyevent/core';
import { readFile } from '@anyevent/core/fs';
import { makeCertificate } from '../certificate.js';
import { command, printable } from '../command.js';
import { sendMail } from './client.js';
import { mailSink } from './server.js';

const USAGE = `Usage: npm run example:smtp -- [--server HOST[:PORT] --from ADDRESS --to ADDRESS... [OPTIONS] < TEXT]

Sends standard input as a mail, over STARTTLS. With no argument, it mails a server of its own.

  --subject TEXT
  --ca FILE       trust this certificate
  --plain         do not use STARTTLS`;

async function send(args: string[]): Promise<void> {
  const { server, from, to, subject, ca, plain } = parseArgs({
    args,
    options: {
      server: { type: 'string' },
      from: { type: 'string' },
      to: { type: 'string', multiple: true },
      subject: { type: 'string', default: '' },
      ca: { type: 'string' },
      plain: { type: 'boolean' },
    },
  }).values;
  const endpoint = server && parseHostPort(server, 'smtp');
  if (!endpoint || !from || !to) throw new Error(USAGE);
  const tls = plain ? false : { ca: ca && (await readFile(ca)) };
  console.log(printable(await sendMail(endpoint, { from, to, subject, text: await text(process.stdin) }, { tls })));
}

async function demo(): Promise<void> {
  const cert = await makeCertificate();
  if (!cert) console.log('There is no openssl to make a certificate, so this server has no STARTTLS.');
  using server = await mailSink(cert && { cert }, (message, protocol) => {
    console.log(`The server received, in ${protocol ?? 'plain text'}:\n\n${message}\n`);
  });
  const mail = {
    from: 'ada@example.org',
    to: ['grace@example.org', 'edsger@example.org'],
    subject: 'Dots',
    text: 'A lone dot\n.\ndoes not end this mail.',
  };
  console.log(await sendMail(server.address, mail, { tls: cert ? { ca: cert } : false }));
}

await command(USAGE, (args) => (args.length > 0 ? send(args) : demo()));
