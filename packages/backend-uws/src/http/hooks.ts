import type {
  Cancel,
  HttpEvents,
  HttpListener,
  HttpServerHooks,
  InetAddress,
  Listener,
  Loop,
  Reply,
} from '@anyevent/core/backend';
import type { Uws } from '../library.js';
import { listen } from '../listen/reloading-listener.js';
import { Dispatcher } from './dispatcher.js';

/** Returns the hooks for `httpServer` on uWS. The hooks of `node` serve whatever uWS cannot. */
export function httpServerHooks(loop: Loop, uws: Uws, node: HttpServerHooks): HttpServerHooks {
  const hook: HttpServerHooks['listen'] = (rules, events, reply) => {
    // uWS cannot take over a descriptor, and does not manage a Unix socket's file as the node backend does.
    if ((rules.path ?? rules.fd) !== undefined) return node.listen(rules, events, reply);
    // As the TLS options change, uWS and Node may take turns at the port. Core sees them as one server.
    const undrained = new Set<Pick<HttpListener, 'cut'>>();
    const eventsOf = (part: () => Pick<HttpListener, 'cut'>): HttpEvents => ({
      request: (exchange) => events.request(exchange),
      drained(): void {
        if (undrained.delete(part()) && undrained.size === 0) events.drained();
      },
    });
    const dispatcher: Dispatcher = new Dispatcher(
      loop,
      uws,
      rules,
      eventsOf(() => dispatcher),
    );
    undrained.add(dispatcher);

    const onNode = (at: InetAddress, bound: Reply<Listener>): Cancel => {
      let server: HttpListener;
      return node.listen(
        { ...rules, ...at },
        eventsOf(() => server),
        {
          resolve(listener): void {
            server = listener;
            // A listener that arrives after the close is closed at once, so core does not wait for it.
            if (undrained.size > 0) undrained.add(listener);
            bound.resolve(listener);
          },
          reject: (error) => bound.reject(error),
        },
      );
    };
    const whole = (listener: Listener): HttpListener => ({
      address: listener.address,
      close(): void {
        listener.close();
        dispatcher.drain();
      },
      cut(): void {
        for (const part of undrained) part.cut();
      },
    });
    return listen({
      uws,
      rules,
      route: (app, host) => dispatcher.route(app, host),
      onNode,
      reply: { resolve: (listener) => reply.resolve(whole(listener)), reject: (error) => reply.reject(error) },
    });
  };
  hook.honours = node.listen.honours;
  return { listen: hook };
}
