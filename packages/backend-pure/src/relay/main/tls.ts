import type { Bytes, Loop, TlsEvents, TlsHooks, TlsOptions, TlsSession } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import type { PackedTlsOptions } from '../protocol.js';
import { Relay } from './relay.js';

const keys = new WeakMap<TlsOptions, number>();
let lastKey = 0;

function pack(options: TlsOptions): PackedTlsOptions {
  if (!keys.has(options)) keys.set(options, ++lastKey);
  // By name, because the user's object may inherit them, or hold other things that cannot be cloned.
  const { ca, cert, key, passphrase, peerName, verify, alpn, minVersion, requireCloseNotify } = options;
  return {
    key: keys.get(options) as number,
    options: { ca, cert, key, passphrase, peerName, verify, alpn, minVersion, requireCloseNotify },
  } satisfies { key: number; options: Record<keyof TlsOptions, unknown> };
}

export function withPackedTls(request: { tlsOptions: TlsOptions | undefined }): object {
  return { ...request, tlsOptions: request.tlsOptions && pack(request.tlsOptions) };
}

export function tlsHooks(loop: Loop): TlsHooks {
  return { open: (request, events) => new RelaySession(loop, request, events) };
}

/** A TLS session whose ciphers run in the relay thread. */
class RelaySession implements TlsSession {
  private readonly relay = Relay.get();
  private readonly loop: Loop;
  private readonly id: number;
  /** One for each answer that is due. The stream underneath may be in memory, and then nothing else holds the loop. */
  private readonly holds: (() => void)[] = [];

  constructor(loop: Loop, { role, options, peerName }: Parameters<TlsHooks['open']>[0], events: TlsEvents) {
    this.loop = loop;
    this.id = this.relay.start('tls.open', { role, peerName, tlsOptions: pack(options) });
    // A client speaks first, unasked.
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
