import { parseArgs } from 'node:util';
import { signal } from '@anyevent/core';
import { readFile } from '@anyevent/core/fs';
import { makeCertificate } from '../certificate.js';
import { command, printable } from '../command.js';
import { Pool } from './pool.js';
import type { Value } from './query.js';
import type { Login } from './session.js';
import { standIn } from './stand-in.js';
import { tour } from './tour.js';

const USAGE = `Usage: npm run example:postgres -- [postgres://USER@HOST[:PORT][/DATABASE] [OPTIONS] [SQL [PARAMETER...]]]

Runs one statement and prints its rows, or with no SQL shows what the client can do.
With no argument, it talks to a stand-in of its own. The password is the URL's, or else PGPASSWORD.

  --timeout MS  cancel a query after this long (default 30000; 0 is never). Ctrl-C cancels it too
  --ca FILE     trust this certificate
  --plain       do not use TLS`;

const print = (line: string): void => console.log(printable(line));

function parseUrl(text: string): Login {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // The text is not shown: it may hold a password.
  if (!url || !/^postgres(ql)?:$/.test(url.protocol) || !url.username || /%(?![\da-f]{2})/i.test(text) || url.hash) {
    throw new Error('the server must be postgres://USER@HOST[:PORT][/DATABASE], with any % or # percent-encoded');
  }
  if (url.search) throw new Error('settings after ? in the URL are not supported: for TLS, use --ca or --plain');
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: url.port ? Number(url.port) : undefined,
    user: decodeURIComponent(url.username),
    password: decodeURIComponent(url.password) || process.env.PGPASSWORD,
    database: decodeURIComponent(url.pathname.slice(1)) || undefined,
  };
}

/** Text is quoted, so that it cannot be mistaken for a NULL or for another row. */
function format(value: Value): string {
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString('hex')}`;
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

async function runFromArguments(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: { timeout: { type: 'string', default: '30000' }, ca: { type: 'string' }, plain: { type: 'boolean' } },
    allowPositionals: true,
  });
  const [url = '', sql, ...parameters] = positionals;
  if (!/^\d+$/.test(values.timeout)) throw new Error('--timeout must be a whole number of milliseconds');
  if (values.plain && values.ca) throw new Error('--ca and --plain cannot both be given');
  const tls = values.plain ? false : { ca: values.ca && (await readFile(values.ca)) };
  // Few attempts are made, because an interactive user wants to learn of a wrong port quickly.
  using pool = new Pool({ ...parseUrl(url), tls, timeout: Number(values.timeout), size: 4, attempts: 3 });
  if (sql === undefined) return await tour(pool, print);

  const query = pool.query(sql, parameters);
  using _ctrlC = signal('SIGINT', () => query.cancel());
  const { columns, rows, command } = await query;
  if (columns.length > 0) print(columns.join('\t'));
  for (const row of rows) print(row.map(format).join('\t'));
  print(command);
}

async function demo(): Promise<void> {
  const cert = await makeCertificate();
  const password = crypto.randomUUID();
  using server = await standIn({ password, tls: cert && { cert } });
  const { host, port } = server.address;
  print(
    `Logging in to a stand-in with SCRAM, ${cert ? 'over TLS' : 'in plain text: there is no openssl to make a certificate'}`,
  );
  using pool = new Pool({ host, port, user: 'ada', password, tls: cert ? { ca: cert } : false, size: 4 });
  await tour(pool, print);
}

await command(USAGE, (args) => (args.length > 0 ? runFromArguments(args) : demo()));
