// WebSockets and their TLS run in the relay thread, which asks this thread for the TLS options and for `checkPeer`.

import { HONOURS } from '@anyevent/backend-node/internal';
import {
  AnyEventError,
  type Cancel,
  type Dialed,
  type Listener,
  type LiveTls,
  type Reply,
  type TlsOptions,
  type WsLinkServerHooks,
  type WsListenRequest,
  type WsMessageHooks,
} from '@anyevent/core/backend';
import { packError } from '../packed-error.js';
import type { LinkInfo, WsReferences } from '../protocol.js';
import { acceptConnections } from './listener.js';
import { RelayLink } from './message-link.js';
import { perform } from './operation.js';
import { Relay } from './relay.js';
import { shareOptions } from './tls.js';

interface RelayDialed extends Dialed {
  relay: Relay;
  id: number;
}

export const wsMessageHooks: WsMessageHooks = {
  dial(to, reply): Cancel {
    const relay = Relay.get();
    return perform(relay, 'ws.dial', to, reply, (_, id) => ({ relay, id, close: () => relay.send(id, 'close', 0) }));
  },

  connect({ tlsOptions, checkPeer, dialed, ...rest }, reply): Cancel {
    const { relay = Relay.get(), id } = (dialed ?? {}) as Partial<RelayDialed>;
    const responder = checkPeer && new TlsResponder(relay, { checkPeer });
    const references: WsReferences = {
      tlsOptions: tlsOptions && shareOptions(relay, tlsOptions),
      tlsCallbacks: responder?.id,
      dialed: id,
    };
    const opened: typeof reply = {
      resolve(link): void {
        responder?.close();
        reply.resolve(link);
      },
      reject(error): void {
        responder?.close();
        reply.reject(responder ? responder.explain(error) : error);
      },
    };
    const request = { ...rest, ...references };
    const cancel = perform(
      relay,
      'ws.connect',
      request,
      opened,
      ({ value }) => new RelayLink(relay, value as LinkInfo),
    );
    // The request has taken over the connection by the time this command arrives, so it frees only the id.
    dialed?.close();
    return () => {
      cancel?.();
      responder?.close();
    };
  },
};
wsMessageHooks.connect.honours = HONOURS.wsConnect;

export const wsLinkServerHooks: WsLinkServerHooks = {
  listen: (request, accept, reply) =>
    listenWithTls(request, reply, (packed, bound) =>
      acceptConnections('ws.listen', packed, bound, (relay, info) => accept(new RelayLink(relay, info as LinkInfo))),
    ),
};
wsLinkServerHooks.listen.honours = HONOURS.wsListen;

/** Runs `listen` with a request that can be sent to the relay thread, and runs its TLS callbacks while it listens. */
export function listenWithTls<L extends Listener>(
  { tlsOptions, liveTls, ...rest }: Pick<WsListenRequest, 'tlsOptions' | 'liveTls'>,
  reply: Reply<L>,
  listen: (request: WsReferences, reply: Reply<L>) => Cancel,
): Cancel {
  const relay = Relay.get();
  const responder = liveTls && new TlsResponder(relay, liveTls);
  const request = { ...rest, tlsOptions: tlsOptions && shareOptions(relay, tlsOptions), tlsCallbacks: responder?.id };
  const cancel = listen(request, {
    resolve: (listener) =>
      reply.resolve({
        ...listener,
        close(): void {
          listener.close();
          responder?.close();
        },
      }),
    reject(error): void {
      responder?.close();
      reply.reject(error);
    },
  });
  return () => {
    cancel?.();
    responder?.close();
  };
}

/** Runs the TLS callbacks of one client or server when the relay thread invokes them. */
class TlsResponder {
  readonly id: number;
  private readonly relay: Relay;
  private refusal: { reason: unknown } | undefined;

  constructor(relay: Relay, source: Pick<LiveTls, 'checkPeer'> & Partial<LiveTls>) {
    this.relay = relay;
    this.id = relay.start('tls.callbacks', undefined);
    relay.endpoints.set(this.id, {
      invoke: ({ number, peer }) => {
        if (peer) source.checkPeer(peer, this.replyTo(number));
        else source.current?.(this.replyTo(number));
      },
    });
  }

  /** Returns the error for a refused peer, with what `checkPeer` threw as its cause in place of the relay's copy. */
  explain(error: unknown): unknown {
    if (!this.refusal) return error;
    return new AnyEventError('EPROTO', (error as Error).message, { cause: this.refusal.reason });
  }

  close(): void {
    this.relay.close(this.id);
  }

  private replyTo(number: number): Reply<unknown> {
    const { relay, id } = this;
    return {
      resolve(options: TlsOptions | undefined): void {
        if (!relay.endpoints.has(id)) return;
        relay.send(id, 'callbackResult', { number, tlsOptions: options && shareOptions(relay, options) });
      },
      reject: (reason) => {
        this.refusal = { reason };
        relay.send(id, 'callbackResult', { number, error: packError(reason) });
      },
    };
  }
}
