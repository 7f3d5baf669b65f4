// An HTTP server's sockets, parser and timeouts run in the relay thread, and its handler in this one.
import { HONOURS } from '@anyevent/backend-node/internal';
import type {
  HttpEvents,
  HttpExchange,
  HttpServerHooks,
  InetAddress,
  Loop,
  MessageLink,
  Reply,
  ReplyHead,
  Stream,
  TlsInfo,
} from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import type { Commands, ExchangeInfo } from '../protocol.js';
import { withLocalName } from './local-names.js';
import { RelayLink } from './message-link.js';
import { perform } from './operation.js';
import { type MainEndpoint, Relay } from './relay.js';
import { RelayStream } from './stream.js';
import { listenWithTls } from './websockets.js';

/** How many requests are credited to the thread at a time. */
const CREDIT_BATCH = 64;

export function httpServerHooks(loop: Loop): HttpServerHooks {
  const listen: HttpServerHooks['listen'] = (request, events, reply) =>
    withLocalName(request, () =>
      listenWithTls(request, reply, (packed, bound) => {
        const relay = Relay.get();
        return perform(relay, 'http.listen', packed, bound, ({ value }, id) => {
          relay.endpoints.set(id, listenerEndpoint(loop, relay, id, events, bound));
          return {
            address: value as InetAddress,
            close(): void {
              relay.send(id, 'stop', undefined);
              // The address must be free on return, also for another process.
              relay.flush();
            },
            cut: () => relay.send(id, 'cut', undefined),
          };
        });
      }),
    );
  listen.honours = HONOURS.httpListen;
  return { listen };
}

function listenerEndpoint(loop: Loop, relay: Relay, id: number, events: HttpEvents, bound: Reply<never>): MainEndpoint {
  let requests = 0;
  const handshakes: TlsInfo[] = [];
  return {
    request(info): void {
      if (++requests % CREDIT_BATCH === 0) relay.send(id, 'credit', CREDIT_BATCH);
      if (info.tls?.info) handshakes[info.tls.slot] = info.tls.info;
      events.request(new RelayExchange(loop, relay, info, info.tls && handshakes[info.tls.slot]));
    },
    catchUp: (asker) => loop.catchUp(() => relay.send(asker, 'caughtUp', undefined)),
    drained(): void {
      relay.endpoints.delete(id);
      events.drained();
    },
    lost(error): void {
      // Core closes the listener inside this call.
      bound.reject(error);
      events.drained();
    },
  };
}

class RelayExchange implements HttpExchange {
  listener: HttpExchange['listener'] = undefined;
  readonly method: string;
  readonly target: string;
  readonly rawHeaders: readonly string[];
  readonly remoteAddress: InetAddress | undefined;
  readonly tls: TlsInfo | undefined;
  readonly isOpening: boolean;
  readonly body: Stream | undefined;
  private readonly loop: Loop;
  private readonly relay: Relay;
  private readonly id: number;
  private opened: ((link: MessageLink) => void) | undefined = undefined;

  constructor(loop: Loop, relay: Relay, info: ExchangeInfo, tls: TlsInfo | undefined) {
    this.method = info.method;
    this.target = info.target;
    this.rawHeaders = info.rawHeaders;
    this.remoteAddress = info.remoteAddress;
    this.tls = tls;
    this.isOpening = info.isOpening;
    this.body = info.body && new RelayStream(loop, relay, info.body);
    this.loop = loop;
    this.relay = relay;
    this.id = info.id;
    relay.endpoints.set(info.id, {
      upgraded: (link) => this.opened?.(new RelayLink(relay, link)),
      ended: (error) => {
        relay.endpoints.delete(info.id);
        this.listener?.ended(error && unpackError(error));
      },
      lost: (error) => this.listener?.ended(error),
    });
  }

  respond(head: ReplyHead, body: string | Uint8Array | undefined): void {
    // Cloning a view would copy the whole of its buffer.
    const copy = typeof body === 'object' ? new Uint8Array(body) : body;
    this.relay.send(this.id, 'respond', { head, body: copy });
  }

  stream(head: ReplyHead): Stream {
    const id = this.relay.start('http.stream', { exchange: this.id, head });
    return new RelayStream(this.loop, this.relay, { id, kind: 'pipe' });
  }

  upgrade(head: Commands['upgrade'], opened: (link: MessageLink) => void): void {
    this.opened = opened;
    this.relay.send(this.id, 'upgrade', head);
  }
}
