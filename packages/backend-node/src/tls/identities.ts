import type { TlsOptions } from '@anyevent/core/backend';
import { defaultIdentity, type Identity } from './credentials.js';
import { canonicalName } from './handshake.js';

/** The identities of a server's options. */
export class Identities {
  private readonly named = new Map<string, Identity>();
  /** The identity for all other names. It is optional only if the server has named identities. */
  private readonly fallback: Identity | undefined;

  constructor(options: TlsOptions) {
    for (const [name, identity] of Object.entries(options.identities ?? {})) {
      this.named.set(canonicalName(name), { ...identity, path: `tlsOptions.identities['${name}']` });
    }
    const isUnset = options.cert === undefined && options.key === undefined;
    this.fallback = isUnset && options.identities ? undefined : defaultIdentity(options);
  }

  get all(): Identity[] {
    return [...(this.fallback ? [this.fallback] : []), ...this.named.values()];
  }

  get dependOnName(): boolean {
    return this.named.size > 0;
  }

  /** An exact match comes first. A wildcard matches exactly one label, as it does in a certificate. */
  choose(serverName: string | undefined): Identity | undefined {
    if (serverName === undefined) return this.fallback;
    const name = canonicalName(serverName);
    return this.named.get(name) ?? this.named.get(name.replace(/^[^.]+\./, '*.')) ?? this.fallback;
  }
}
