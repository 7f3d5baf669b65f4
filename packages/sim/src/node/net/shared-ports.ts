// Core's `httpServer` listens through node:net, which cannot ask for SO_REUSEPORT before Node 22.12. The simulated kernel
// has that option on every version, so `shared` reaches it by this module.
import net from 'node:net';
import type { Hooks, HttpServerHooks } from '@anyevent/core/backend';
import { route } from '../base/patch.js';

export const sharedServers = new WeakSet<object>();
/** True while a hook starts a server that is to share its port. */
let sharing = false;

export function simulateSharedPorts(): void {
  route(net.Server.prototype, 'listen', function (this: object, _proc, real, ...args: unknown[]) {
    if (sharing) sharedServers.add(this);
    return real(...args);
  });
}

/** Returns the node backend's hooks, with an HTTP server that honours `shared` on every version of Node. */
export function withSharedPorts(hooks: Hooks): Hooks {
  const http = hooks['http-server'] as HttpServerHooks;
  const listen: HttpServerHooks['listen'] = (request, events, reply) => {
    sharing = request.shared ?? false;
    try {
      return http.listen({ ...request, shared: false }, events, reply);
    } finally {
      sharing = false;
    }
  };
  // A simulated machine has neither Unix sockets nor inherited descriptors.
  listen.honours = http.listen.honours?.filter((option) => !['path', 'mode', 'fd'].includes(option));
  return { ...hooks, 'http-server': { ...http, listen } };
}
