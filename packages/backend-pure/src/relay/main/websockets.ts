// WebSockets, with their TLS, run in the relay thread. What only this thread knows, it is asked for.

import { HONOURS } from '@anyevent/backend-node/internal';
import {
  AnyEventError,
  type Cancel,
  type Dialed,
  type Listener,
  type LiveTls,
  type Reply,
  type Stream,
  type TlsOptions,
  type WsClientHooks,
  type WsListenRequest,
  type WsServerHooks,
} from '@anyevent/core/backend';
import { packError } from '../packed-error.js';
import type { WsReferences } from '../protocol.js';
import { perform } from './operation.js';
import { Relay } from './relay.js';
import { shareOptions } from './tls.js';

interface RelayDialed extends Dialed {
  relay: Relay;
  id: number;
}

type ConnectRequest = Parameters<WsClientHooks['connect']>[0];

/** The hooks of either client. What else a request has, such as headers, is passed on as it is. */
export function wsClientHooks<ServiceResult>(
  connect: (request: WsReferences, reply: Reply<ServiceResult>) => Cancel,
): Pick<WsClientHooks, 'dial'> & {
  connect: Pick<WsClientHooks['connect'], 'honours'> &
    ((request: ConnectRequest, reply: Reply<ServiceResult>) => Cancel);
} {
  const hooks: ReturnType<typeof wsClientHooks<ServiceResult>> = {
    dial(to, reply): Cancel {
      const relay = Relay.get();
      return perform(relay, 'ws.dial', to, reply, (_, id) => ({ relay, id, close: () => relay.send(id, 'close', 0) }));
    },

    connect: ({ tlsOptions, checkPeer, dialed, ...rest }, reply) => {
      const { relay = Relay.get(), id } = (dialed ?? {}) as Partial<RelayDialed>;
      const questions = checkPeer && new Questions(relay, { checkPeer });
      const references = {
        tlsOptions: tlsOptions && shareOptions(relay, tlsOptions),
        questions: questions?.id,
        dialed: id,
      };
      const cancel = connect(
        { ...rest, ...references },
        {
          resolve(result): void {
            questions?.close();
            reply.resolve(result);
          },
          reject(error): void {
            questions?.close();
            reply.reject(questions ? questions.explain(error) : error);
          },
        },
      );
      // The request has taken the connection by then, so this ends only its id.
      dialed?.close();
      return () => {
        cancel?.();
        questions?.close();
      };
    },
  };
  hooks.connect.honours = HONOURS.wsConnect;
  return hooks;
}

export function wsServerHooks(
  listen: (request: WsReferences, accept: (stream: Stream) => void, reply: Reply<Listener>) => Cancel,
): WsServerHooks {
  const hooks: WsServerHooks = {
    listen: (request, accept, reply) => listenWithTls(request, reply, (packed, bound) => listen(packed, accept, bound)),
  };
  hooks.listen.honours = HONOURS.wsListen;
  return hooks;
}

/** Runs `listen` with a request that the thread can take, and answers its questions for as long as it listens. */
export function listenWithTls<L extends Listener>(
  { tlsOptions, liveTls, ...rest }: Pick<WsListenRequest, 'tlsOptions' | 'liveTls'>,
  reply: Reply<L>,
  listen: (request: WsReferences, reply: Reply<L>) => Cancel,
): Cancel {
  const relay = Relay.get();
  const questions = liveTls && new Questions(relay, liveTls);
  const request = { ...rest, tlsOptions: tlsOptions && shareOptions(relay, tlsOptions), questions: questions?.id };
  const cancel = listen(request, {
    resolve: (listener) =>
      reply.resolve({
        ...listener,
        close(): void {
          listener.close();
          questions?.close();
        },
      }),
    reject(error): void {
      questions?.close();
      reply.reject(error);
    },
  });
  return () => {
    cancel?.();
    questions?.close();
  };
}

/** Answers the thread's questions about the TLS of one client or server. */
class Questions {
  readonly id: number;
  private readonly relay: Relay;
  private refusal: { reason: unknown } | undefined;

  constructor(relay: Relay, source: Pick<LiveTls, 'checkPeer'> & Partial<LiveTls>) {
    this.relay = relay;
    this.id = relay.start('tls.questions', undefined);
    relay.endpoints.set(this.id, {
      question: ({ number, peer }) => {
        if (peer) source.checkPeer(peer, this.replyTo(number));
        else source.current?.(this.replyTo(number));
      },
    });
  }

  /** Gives the error for a refused peer the very cause that `checkPeer` threw, and not the thread's copy. */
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
        relay.send(id, 'answer', { number, tlsOptions: options && shareOptions(relay, options) });
      },
      reject: (reason) => {
        this.refusal = { reason };
        relay.send(id, 'answer', { number, error: packError(reason) });
      },
    };
  }
}
