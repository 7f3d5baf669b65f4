import { DATA_FOLDER, SERVER_FOLDER, type ServerDefinition } from '../definition.js';
import { infoFilters } from './info.js';

const SOCKET = 'redis.sock';

const SETTINGS = {
  port: '0',
  unixsocket: `${SERVER_FOLDER}/${SOCKET}`,
  dir: DATA_FOLDER,
  save: '',
  appendfsync: 'always',
  'auto-aof-rewrite-percentage': '0',
  // This is below the supervisor's limit, so a client that is one too many gets Redis's own error.
  maxclients: '4000',
  // Since version 7.4, a FLUSHALL that is not lazy waits for a helper thread, which runs in real time.
  'lazyfree-lazy-user-flush': 'yes',
  'set-proc-title': 'no',
  'jemalloc-bg-thread': 'no',
};

/** Redis checks its timers ten times a second. This returns true if no client could notice one of them. */
function isIdle(ask: (request: string) => string): boolean {
  const reply = ask('INFO\r\nCLIENT LIST\r\nCONFIG GET notify-keyspace-events\r\nCONFIG GET timeout\r\n');
  // These are false as well if the server does not answer, because it is paused or wants a password.
  const noBlockingTimeouts = /^clients_in_timeout_table:0$/m.test(reply);
  const noIdleTimeout = reply.endsWith('timeout\r\n$1\r\n0\r\n');
  const expiryIsSilent = reply.includes('notify-keyspace-events\r\n$0\r\n') && /^tracking_clients:0$/m.test(reply);
  const keysExpire = /^db\d+:keys=\d+,expires=[1-9]/m.test(reply);
  // CLIENT PAUSE WRITE blocks commands that do not block by themselves.
  const pausedClients = / flags=\w*b\w* .* cmd=(?!b[lrz]|xread)/.test(reply);
  const saving = /^(rdb_bgsave|aof_rewrite)_(in_progress|scheduled):1$/m.test(reply);
  return noBlockingTimeouts && noIdleTimeout && (expiryIsSilent || !keysExpire) && !pausedClients && !saving;
}

export function defineRedis(program: string, persistent: boolean): ServerDefinition {
  const settings = { ...SETTINGS, appendonly: persistent ? 'yes' : 'no' };
  return {
    name: 'Redis',
    port: 6379,
    socket: SOCKET,
    command: [program, ...Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value])],
    unprivileged: false,
    persistent,
    createFilters: infoFilters,
    isIdle,
  };
}
