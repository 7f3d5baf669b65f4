import { type DirectHook, HONOURS } from '@anyevent/backend-node/internal';
import type { Bytes, Loop, TlsEvents, TlsHooks, TlsOptions, TlsSession } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import { Relay } from './relay.js';

/** The thread's copies need a limit, because finalizers, which could free them, never run in a blocked script. */
const MAX_SHARED = 128;

/** The ids of the options that each thread has a copy of. The least recently used comes first. */
const shared = new WeakMap<Relay, Map<TlsOptions, number>>();

/** Returns the id of the thread's copy of `options`. All connections share one copy, so its context is built once. */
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
    // `checkPeer` runs on the main thread.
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
  /** One hold on the loop for each pending reply. Over an in-memory stream, nothing else keeps the loop waiting. */
  private readonly holds: (() => void)[] = [];

  constructor(loop: Loop, { role, options, peerName }: Parameters<TlsHooks['open']>[0], events: TlsEvents) {
    this.loop = loop;
    this.id = this.relay.start('tls.open', { role, peerName, tlsOptions: shareOptions(this.relay, options) });
    // The ClientHello is not the reply to any command, but the loop must wait for it too.
    let awaitsHello = role === 'connect';
    if (awaitsHello) this.holds.push(loop.hold());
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
        if (awaitsHello) this.releaseHold();
        awaitsHello = false;
      },
      decrypted: () => {
        events.decrypted();
        this.releaseHold();
      },
      encrypted: () => {
        events.encrypted();
        this.releaseHold();
      },
      failed: (error) => fail(unpackError(error)),
      lost: fail,
    });
  }

  decrypt(bytes: Bytes): void {
    this.sendCommand('decrypt', bytes);
  }

  encrypt(bytes: Bytes): void {
    this.sendCommand('encrypt', bytes);
  }

  end(): void {
    this.sendCommand('shutdown', undefined);
  }

  destroy(): void {
    this.relay.close(this.id);
    while (this.holds.length > 0) this.releaseHold();
  }

  private sendCommand(name: 'decrypt' | 'encrypt' | 'shutdown', bytes: Bytes | undefined): void {
    if (!this.relay.endpoints.has(this.id)) return;
    this.holds.push(this.loop.hold());
    this.relay.send(this.id, name, bytes);
  }

  private releaseHold(): void {
    this.holds.pop()?.();
  }
}
