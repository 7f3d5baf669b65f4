// One-defect backends for `http-server` and `ws-messages`, as in defects.ts.
import { hooks, mapReply, patch } from './patching.js';

/** `change` alters each exchange before core gets it. */
const exchanges = (change) =>
  hooks('http-server', {
    listen: (listen, request, events, reply) =>
      listen(
        request,
        {
          ...events,
          request(exchange) {
            change(exchange);
            events.request(exchange);
          },
        },
        reply,
      ),
  });

const listening = (options) =>
  hooks('http-server', { listen: (listen, request, ...rest) => listen({ ...request, ...options }, ...rest) });

const listeners = (replacements) =>
  hooks('http-server', {
    listen: (listen, request, events, reply) =>
      listen(
        request,
        events,
        mapReply(reply, (listener) => patch(listener, replacements(listener))),
      ),
  });

const streams = (replacements) =>
  exchanges((exchange) =>
    patch(exchange, {
      stream(begin, head) {
        const stream = begin(head);
        return patch(stream, replacements(stream));
      },
    }),
  );

const acceptedLinks = (change) =>
  exchanges((exchange) =>
    patch(exchange, { upgrade: (upgrade, head, opened) => upgrade(head, (link) => opened(change(link))) }),
  );

const clientLinks = (change) =>
  hooks('ws-messages', { connect: (connect, request, reply) => connect(request, mapReply(reply, change)) });

export const servingDefects = {
  'a server that shows only the last of repeated headers': {
    caughtBy: 'httpServer: a request stays readable after the handler has waited',
    says: /the request: expected/,
    create: exchanges((exchange) => {
      const lower = exchange.rawHeaders.map((text, at) => (at % 2 ? text : text.toLowerCase()));
      exchange.rawHeaders = lower.filter((_, at) => !lower.includes(lower[at - (at % 2)], at - (at % 2) + 1));
    }),
  },
  'a server that sends a length with 204': {
    caughtBy: 'httpServer: each kind of reply is framed once, and the connection goes on',
    says: /the reply to GET \/204/,
    create: exchanges((exchange) =>
      patch(exchange, { respond: (respond, head, body) => respond({ ...head, length: head.length ?? 0 }, body) }),
    ),
  },
  'a server that ends a failed stream as if it were whole': {
    caughtBy: 'httpServer: a streamed reply that fails cannot pass for whole',
    says: /the last chunk was sent/,
    create: streams((stream) => ({
      close(close) {
        stream.shutdown();
        close();
      },
    })),
  },
  'a server that takes a stream as fast as it comes': {
    caughtBy: 'httpServer: a streamed reply goes out as it comes, and no faster than it is read',
    says: /for a client that reads nothing/,
    create: streams((stream) => {
      Object.defineProperty(stream, 'hasRoom', { value: true });
      return {};
    }),
  },
  'a server that does not tell of a client that has gone': {
    caughtBy: 'httpServer: a client that leaves by pushShutdown aborts its request',
    hangs: true,
    create: exchanges((exchange) => patch(exchange, { abort: () => exchange.listener.ended() })),
  },
  'a server with no timeout': {
    caughtBy: 'httpServer: timeout cuts a stalled body and an unread reply',
    hangs: true,
    create: listening({ timeout: 0 }),
  },
  'a server that cuts its requests when it stops': {
    caughtBy: 'httpServer: stop frees the port, finishes requests, and leaves WebSockets to close',
    says: /ready with a request under way|EPIPE|ECONNRESET|ended|closed/,
    create: listeners((listener) => ({
      close(close) {
        close();
        listener.cut();
      },
    })),
  },
  'an accepted socket that sends text as binary': {
    caughtBy: 'accepted socket: messages keep their bounds and their kind, and are kept until they are read',
    says: /the kind of a message sent/,
    create: acceptedLinks((link) => patch(link, { send: (send, message) => send(Buffer.from(message)) })),
  },
  "an accepted socket that keeps the caller's bytes": {
    caughtBy: 'messages: send copies, and queues when it gives false',
    says: /a message: byte \d+ of/,
    create: acceptedLinks((link) => patch(link, { send: (send, message) => queueMicrotask(() => send(message)) })),
  },
  'a client that closes with 1000 whatever it is told': {
    caughtBy: 'webSocket: close follows all that was sent, with any code that is allowed',
    says: /the close frame: expected \[1014/,
    create: clientLinks((link) => patch(link, { close: (close, _, reason) => close(1000, reason) })),
  },
  'a client that never pings': {
    caughtBy: 'webSocket: heartbeat keeps a peer that answers, and cuts one that does not',
    says: /answered its pings was disconnected/,
    create: clientLinks((link) => patch(link, { ping() {} })),
  },
  'a client that drops its headers': {
    caughtBy: 'webSocket: sends its headers and protocols, and tells the one chosen',
    says: /the handshake/,
    create: hooks('ws-messages', { connect: (connect, request, reply) => connect({ ...request, headers: {} }, reply) }),
  },
};
