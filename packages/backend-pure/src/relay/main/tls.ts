import { type DirectHook, HONOURS } from '@anyevent/backend-node/internal';
import type { Bytes, Loop, TlsEvents, TlsHooks, TlsOptions, TlsSession } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import { Relay } from './relay.js';

/** The thread's copies need a limit: finalizers, which could tell when an object is gone, never run in a blocked script. */
const MAX_SHARED = 128;

/** The ids of the options that each thread has a copy of. The least recently used comes first. */
const shared = new WeakMap<Relay, Map<TlsOptions, number>>();

/** The id of the thread's copy, for the next command. One copy serves all connections, so its context is built once. */
export function shareOptions(relay: Relay, options: TlsOptions): number {
  const ids = shared.get(relay) ?? new Map<TlsOptions, number>();
  shared.set(relay, ids);
  const id = ids.get(options) ?? relay.start('tls.options', cloneable(options));
  ids.delete(options);
  ids.set(options, id);
  for (const [oldest, oldestId] of ids) {
    if (ids.size <= MAX_SHARED) break;
    ids.delete(oldest);
    relay.send(oldestId, 'close', 0);
  }
  return id;
}

/** Picks the options one by one, because an object may inherit them, or hold other things that cannot be cloned. */
function cloneable(options: TlsOptions): TlsOptions {
  const { ca, cert, key, passphrase, peerName, verify, alpn, minVersion, requireCloseNotify } = options;
  const { identities, ciphers, crl, resume, stoppable } = options;
  return {
    ...{ ca, cert, key, passphrase, peerName, verify, alpn, minVersion, requireCloseNotify },
    ...{ identities, ciphers, crl, resume, stoppable },
    // It runs on this thread.
    checkPeer: undefined,
  } satisfies Record<keyof TlsOptions, unknown>;
}

export function tlsHooks(loop: Loop, direct: DirectHook): TlsHooks {
  const open: TlsHooks['open'] = (request, events) => new RelaySession(loop, request, events);
  open.honours = HONOURS.tlsOpen;
  open.direct = direct;
  return { open };
}

/** A TLS session whose ciphers run in the relay thread. */
class RelaySession implements TlsSession {
  private readonly relay = Relay.get();
  private readonly loop: Loop;
  private readonly id: number;
  /** Keep the loop waiting, one for each answer that is due. Over an in-memory stream, nothing else would. */
  private readonly holds: (() => void)[] = [];

  constructor(loop: Loop, { role, options, peerName }: Parameters<TlsHooks['open']>[0], events: TlsEvents) {
    this.loop = loop;
    this.id = this.relay.start('tls.open', { role, peerName, tlsOptions: shareOptions(this.relay, options) });
    // A client's first message answers no call, but has to be waited for too.
    let helloIsDue = role === 'connect';
    if (helloIsDue) this.holds.push(loop.hold());
    const fail = (error: Error): void => {
      this.destroy();
      events.failed(error);
    };
    this.relay.endpoints.set(this.id, {
      secure: (info) => events.secure(info),
      data: (bytes) => events.plainText(bytes),
      end: () => events.closeNotify(),
      cipherText: (bytes) => {
        events.cipherText(bytes);
        if (helloIsDue) this.answered();
        helloIsDue = false;
      },
      decrypted: () => {
        events.decrypted();
        this.answered();
      },
      encrypted: () => {
        events.encrypted();
        this.answered();
      },
      failed: (error) => fail(unpackError(error)),
      lost: fail,
    });
  }

  decrypt(bytes: Bytes): void {
    this.ask('decrypt', bytes);
  }

  encrypt(bytes: Bytes): void {
    this.ask('encrypt', bytes);
  }

  end(): void {
    this.ask('shutdown', undefined);
  }

  destroy(): void {
    this.relay.close(this.id);
    while (this.holds.length > 0) this.answered();
  }

  private ask(name: 'decrypt' | 'encrypt' | 'shutdown', bytes: Bytes | undefined): void {
    if (!this.relay.endpoints.has(this.id)) return;
    this.holds.push(this.loop.hold());
    this.relay.send(this.id, name, bytes);
  }

  private answered(): void {
    this.holds.pop()?.();
  }
}
