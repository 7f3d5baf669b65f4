import type { Backend, Honours, LiveTls, PeerCheck, Reply, TlsInfo, TlsOptions, Watcher } from '../../runtime/index.js';
import { log, messageOf } from '../../runtime/index.js';
import { watchAssignments } from './assignments.js';
import { checkTlsHonoured, checkTlsOptions, TLS_OPTION_NAMES } from './options.js';
import { createPeerCheck } from './peer-check.js';
import { snapshotTlsOptions } from './snapshot.js';

/** Tracks changes to the TLS options of a server whose backend runs TLS itself, for as long as the server listens. */
export class LiveOptions implements LiveTls {
  readonly first: TlsOptions;
  private readonly backend: Backend;
  private readonly hook: Honours<string>;
  private readonly options: TlsOptions;
  private readonly check: PeerCheck;
  /** The last logged message, so that a problem is logged once and not for each connection. */
  private lastLogged: string | undefined;

  /** Throws ENOTSUP if `hook` would ignore one of the options. */
  constructor(backend: Backend, hook: Honours<string>, options: TlsOptions, server: Watcher) {
    this.backend = backend;
    this.hook = hook;
    this.options = options;
    this.first = this.snapshot();
    this.check = createPeerCheck(backend.loop, 'accept', () => (server.active ? this.snapshot() : undefined));
  }

  current(reply: Reply<TlsOptions>): void {
    let snapshot: TlsOptions;
    try {
      snapshot = this.snapshot();
    } catch (error) {
      const message = `a server refuses all clients until its tlsOptions are fixed: ${messageOf(error)}`;
      if (message !== this.lastLogged) log.error(message);
      this.lastLogged = message;
      reply.reject(error);
      return;
    }
    this.lastLogged = undefined;
    reply.resolve(snapshot);
  }

  checkPeer(info: TlsInfo, verdict: Reply<void>): void {
    if (this.options.checkPeer) this.check(info, verdict);
    else verdict.resolve();
  }

  watch(changed: () => void): () => void {
    return watchAssignments(this.options, TLS_OPTION_NAMES, changed);
  }

  private snapshot(): TlsOptions {
    checkTlsOptions('tlsOptions', this.options);
    checkTlsHonoured(this.backend, this.hook, this.options);
    return snapshotTlsOptions(this.options);
  }
}
