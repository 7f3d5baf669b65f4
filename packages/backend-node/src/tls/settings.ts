import type { ConnectionOptions, TlsOptions as NodeServerOptions, SecureContext } from 'node:tls';
import type { TlsOptions } from '@anyevent/core/backend';
import { credentials } from './credentials.js';

const clientContexts = new WeakMap<TlsOptions, SecureContext>();

/** The options for `tls.connect`. Its `host` is the name that the certificate is checked against. */
export function clientSettings(options: TlsOptions, peerName: string | undefined): ConnectionOptions {
  const isName = peerName !== undefined && process.getBuiltinModule('node:net').isIP(peerName) === 0;
  return {
    secureContext: clientContext(options),
    // Always given, so that NODE_TLS_REJECT_UNAUTHORIZED has no say.
    rejectUnauthorized: options.verify ?? true,
    ...(peerName !== undefined && { host: peerName }),
    // SNI carries neither an address nor a final dot (RFC 6066, section 3).
    ...(isName && { servername: peerName.replace(/\.$/, '') }),
    ...alpnSettings(options),
  };
}

/** The options for a `tls.Server`, which builds its own context. */
export function serverSettings(options: TlsOptions): NodeServerOptions {
  return {
    ...credentials('accept', options),
    requestCert: options.verify ?? false,
    rejectUnauthorized: true,
    ...alpnSettings(options),
  };
}

function clientContext(options: TlsOptions): SecureContext {
  let context = clientContexts.get(options);
  if (!context) {
    context = process.getBuiltinModule('node:tls').createSecureContext(credentials('connect', options));
    clientContexts.set(options, context);
  }
  return context;
}

function alpnSettings({ alpn }: TlsOptions): { ALPNProtocols?: string[] } {
  return alpn?.length ? { ALPNProtocols: alpn } : {};
}
