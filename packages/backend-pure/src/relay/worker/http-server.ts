import type { RemoteHttpEvents } from '@anyevent/backend-node/internal';
import {
  AnyEventError,
  type Cancel,
  type HttpExchange,
  type HttpListenRequest,
  type HttpServerHooks,
  log,
  type ReplyHead,
} from '@anyevent/core/backend';
import { packError } from '../packed-error.js';
import { Backlog } from './backlog.js';
import { HandshakeSlots } from './handshake-slots.js';
import type { Job } from './job.js';
import { MessagePump } from './message-pump.js';

/** The exchanges that have not ended, by id. */
const exchanges = new Map<number, HttpExchange>();

export function listenHttp(hooks: HttpServerHooks, request: HttpListenRequest, job: Job): Cancel {
  const backlog = new Backlog();
  const handshakes = new HandshakeSlots();
  const events: RemoteHttpEvents = {
    request(exchange): void {
      if (backlog.admit('refusing new requests')) forward(exchange, job, handshakes);
      else refuse(exchange, 503);
    },
    catchUp(done): void {
      const id = job.link.nextId();
      job.link.endpoints.set(id, {
        caughtUp(): void {
          job.link.endpoints.delete(id);
          done();
        },
      });
      job.report('catchUp', id);
    },
    drained(): void {
      job.finish();
      job.report('drained', undefined);
    },
  };
  return hooks.listen(
    request,
    events,
    job.reply((listener) => {
      job.setEndpoint({
        credit: backlog.credit,
        stop: () => listener.close(),
        cut: () => listener.cut(),
        close(): void {
          listener.close();
          listener.cut();
        },
      });
      job.resolve(listener.address);
    }),
  );
}

/** Attaches a reply's body stream. The main thread may already have sent writes for it. */
export function streamReply(request: { exchange: number; head: ReplyHead }, job: Job): void {
  const exchange = exchanges.get(request.exchange);
  if (!exchange) throw new AnyEventError('EPIPE', 'the client has gone');
  job.share(exchange.stream(request.head), job.id);
}

function refuse(exchange: HttpExchange, status: number): void {
  exchange.respond({ status, headers: [], length: 0, close: true }, undefined);
  exchange.body?.close();
}

function forward(exchange: HttpExchange, job: Job, handshakes: HandshakeSlots): void {
  const { link } = job;
  const id = link.nextId();
  exchanges.set(id, exchange);
  link.endpoints.set(id, {
    respond: ({ head, body }) => exchange.respond(head, body),
    upgrade(head): void {
      try {
        exchange.upgrade(head, (socket) => link.send(id, 'upgraded', new MessagePump(link, socket).info));
      } catch (error) {
        log.error(`a WebSocket could not be accepted: ${(error as Error).message}`);
        refuse(exchange, 500);
      }
    },
  });
  exchange.listener = {
    ended(error): void {
      exchanges.delete(id);
      link.endpoints.delete(id);
      link.send(id, 'ended', error === undefined ? undefined : packError(error));
    },
  };
  const { method, target, rawHeaders, remoteAddress, isOpening } = exchange;
  const body = exchange.body && job.share(exchange.body);
  job.report('request', {
    id,
    method,
    target,
    rawHeaders,
    remoteAddress,
    isOpening,
    body,
    tls: exchange.tls && handshakes.pack(exchange.tls),
  });
}
