import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { DATA_FOLDER, type Preparation, SERVER_FOLDER, type ServerDefinition } from '../definition.js';
import type { Installation } from './installation.js';
import { type Catalog, loginFilter, query, SUPERUSER } from './protocol.js';

export type Setup = string | ((url: string) => unknown);

const PORT = 5432;
const SOCKET = `.s.PGSQL.${PORT}`;

/** Small WAL segments make the data cheap to restore. */
const INITDB_OPTIONS = ['--no-sync', '--auth=trust', '--encoding=UTF8', '--locale=C.UTF-8', '--wal-segsize=1'];

/** The simulator depends on these settings. They are on the command line, where ALTER SYSTEM cannot override them. */
const REQUIRED_SETTINGS = {
  listen_addresses: '',
  port: PORT,
  unix_socket_directories: SERVER_FOLDER,
  ssl: 'off',
  // Files in the data folder are removed with it, whereas POSIX shared memory would outlive a killed server.
  dynamic_shared_memory_type: 'mmap',
  shared_memory_type: 'mmap',
  huge_pages: 'off',
  fsync: 'off',
  logging_collector: 'off',
};

/** These settings save real time, or keep results independent of the real machine. `setup` can change them. */
const DEFAULT_SETTINGS = `
timezone = 'UTC'
shared_buffers = 16MB
max_files_per_process = 200
full_page_writes = off
wal_init_zero = off
jit = off
update_process_title = off
autovacuum = off
max_parallel_workers = 0
max_logical_replication_workers = 0
checkpoint_timeout = 1d
bgwriter_delay = 10s
`;

export function definePostgres(installation: Installation, setup: Setup | undefined): ServerDefinition {
  // PostgreSQL 18 would otherwise read files through worker processes.
  const settings = { ...REQUIRED_SETTINGS, ...(installation.majorVersion >= 18 && { io_method: 'sync' }) };
  const options = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  let catalog: Catalog;
  return {
    name: 'PostgreSQL',
    port: PORT,
    socket: SOCKET,
    command: [installation.postgres, '-D', DATA_FOLDER, ...options],
    unprivileged: true,
    persistent: true,
    async prepare(preparation): Promise<void> {
      const initdb = [installation.initdb, '-D', DATA_FOLDER, '-U', SUPERUSER, ...INITDB_OPTIONS];
      await preparation.initialize(initdb, installation.fingerprint);
      appendFileSync(`${preparation.folder}/data/postgresql.conf`, DEFAULT_SETTINGS);
      catalog = await runSetup(preparation, setup);
    },
    createFilters: () => ({ request: loginFilter(catalog) }),
  };
}

async function runSetup(preparation: Preparation, setup: Setup | undefined): Promise<Catalog> {
  const { folder } = preparation;
  // Each attempt to connect would fork a process, and so change the random numbers that `setup` gets.
  const statusFile = `${folder}/data/postmaster.pid`;
  await preparation.start(() => existsSync(statusFile) && /^ready/m.test(readFileSync(statusFile, 'utf8')));

  const socket = `${folder}/${SOCKET}`;
  if (typeof setup === 'string') await query(socket, setup);
  else await setup?.(`postgres://${SUPERUSER}@${encodeURIComponent(folder)}:${PORT}/${SUPERUSER}`);
  const users = new Set(await query(socket, 'SELECT rolname FROM pg_catalog.pg_roles'));
  const databases = new Set(await query(socket, 'SELECT datname FROM pg_catalog.pg_database'));
  // SIGINT asks for a fast shutdown, which ends any session that `setup` left open.
  await preparation.stop('SIGINT');
  return { users, databases };
}
