const { bun, deno } = process.versions;
const isWindows = process.platform === 'win32';

/** The optional TLS features that this runtime supports. Bun and Deno accept the others, but ignore them. */
export const HONOURED_TLS = (['identities', 'ciphers', 'crl', 'resume'] as const).filter(
  (name) => !(name === 'ciphers' && (bun || deno)) && !(name === 'crl' && deno),
);

/** Deno does not know inherited descriptors. */
const FD = deno ? [] : (['fd'] as const);
const MODE = isWindows ? [] : (['mode'] as const);

/** The `honours` list of each hook on this runtime. The pure backend's relay runs the same hooks, and shares it. */
export const HONOURS = {
  tcpConnect: ['localPort', 'keepAliveDelay'],
  // Deno ignores ipv6Only.
  tcpListen: ['shared', 'keepAliveDelay', ...FD, ...(deno ? [] : (['ipv6Only'] as const))],
  unixListen: MODE,
  udpBind: ['broadcast', 'reuseAddress', 'ttl', 'multicast'],
  spawn: ['stdin', 'stdout', ...(isWindows ? [] : (['group'] as const))],
  tlsOpen: HONOURED_TLS,
  wsConnect: [...HONOURED_TLS, 'checkPeer', 'dialed'],
  wsListen: [...HONOURED_TLS, 'checkPeer', 'liveTls'],
  httpListen: [...HONOURED_TLS, 'checkPeer', 'shared', 'path', ...MODE, ...FD],
} as const;
