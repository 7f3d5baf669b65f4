import { execFileSync } from 'node:child_process';
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { certificate } from '../support/certificate.js';
import { freePort } from '../support/peers.js';
import { launch } from '../support/program.js';

// Debian keeps the server's programs off the path, in a folder for each version.
const VERSIONS = '/usr/lib/postgresql';

const ACCESS = `
  host    all trusted 127.0.0.1/32 trust
  host    all old     127.0.0.1/32 password
  hostssl all ada     127.0.0.1/32 scram-sha-256
  hostnossl all ada   127.0.0.1/32 reject
  host    all all     127.0.0.1/32 scram-sha-256
`;

/** The server refuses to run as root. */
function owner() {
  if (process.getuid() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

/** Runs a private PostgreSQL for the tests of the current suite. Its members are there once they start. */
export function privatePostgres(binFolder = undefined) {
  const postgres = {};
  let folder = '';
  let server = null;

  beforeAll(async () => {
    const bin = binFolder ?? join(VERSIONS, `${Math.max(...readdirSync(VERSIONS).map(Number))}`, 'bin');
    const user = owner();
    const own = (path) => {
      if (user.uid) chownSync(path, user.uid, user.gid);
      return path;
    };
    folder = own(mkdtempSync(join(tmpdir(), 'anyevent-postgres-')));
    const file = (name, text) => {
      writeFileSync(join(folder, name), text, { mode: 0o600 });
      return own(join(folder, name));
    };
    const run = (name, args) =>
      launch(join(bin, name), ['-D', 'data', ...args], { cwd: folder, env: { LC_ALL: 'C' }, ...user });

    const [port, password, { key, cert }] = [await freePort(), crypto.randomUUID(), certificate(['localhost'])];
    const made = await run('initdb', [
      '-U',
      'ada',
      '--pwfile',
      file('password', password),
      '-A',
      'scram-sha-256',
      '-E',
      'UTF8',
      '--no-sync',
    ]).done;
    expect(made.code, made.stderr).toBe(0);
    const settings = {
      listen_addresses: '127.0.0.1',
      port,
      unix_socket_directories: '',
      hba_file: file('access.conf', ACCESS),
      ssl: 'on',
      ssl_cert_file: file('server.crt', cert),
      ssl_key_file: file('server.key', key),
      fsync: 'off',
    };
    Object.assign(postgres, {
      login: { host: 'localhost', port, user: 'ada', password, database: 'postgres', tls: { ca: cert } },
      caFile: settings.ssl_cert_file,
      start() {
        server = run(
          'postgres',
          Object.entries(settings).map(([name, value]) => `--${name}=${value}`),
        );
        return server.printed(/ready to accept connections/);
      },
      // A fast shutdown, which tells each session.
      stop: () => server.stop('SIGINT'),
    });
    await postgres.start();
  });

  afterAll(async () => {
    await server?.stop('SIGQUIT');
    rmSync(folder, { recursive: true, force: true });
  });

  return postgres;
}
