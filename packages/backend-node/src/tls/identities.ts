import type { TlsOptions } from '@anyevent/core/backend';
import { type Identity, ownIdentity } from './credentials.js';
import { canonicalName } from './handshake.js';

/** The identities of a server's options. */
export class Identities {
  private readonly named = new Map<string, Identity>();
  /** For every other name. Only a server with named ones may lack it. */
  private readonly own: Identity | undefined;

  constructor(options: TlsOptions) {
    for (const [name, identity] of Object.entries(options.identities ?? {})) {
      this.named.set(canonicalName(name), { ...identity, path: `tlsOptions.identities['${name}']` });
    }
    const isUnset = options.cert === undefined && options.key === undefined;
    this.own = isUnset && options.identities ? undefined : ownIdentity(options);
  }

  get all(): Identity[] {
    return [...(this.own ? [this.own] : []), ...this.named.values()];
  }

  get dependOnName(): boolean {
    return this.named.size > 0;
  }

  /** The very name comes first. A wildcard stands for exactly one label, as it does in a certificate. */
  choose(serverName: string | undefined): Identity | undefined {
    if (serverName === undefined) return this.own;
    const name = canonicalName(serverName);
    return this.named.get(name) ?? this.named.get(name.replace(/^[^.]+\./, '*.')) ?? this.own;
  }
}
