import http from 'node:http';
import https from 'node:https';
import { here, perLife } from '../base/life.js';
import { route } from '../base/patch.js';

const table = (): object => Object.create(null);

/** What an agent remembers, as it is in a new one. */
const MEMORY: Record<string, () => unknown> = {
  requests: table,
  sockets: table,
  freeSockets: table,
  totalSocketCount: () => 0,
  _sessionCache: () => ({ map: {}, list: [] }),
};

/** Gives each life its own sockets and TLS sessions in `agent`. The settings stay shared. */
function divide(agent: http.Agent): void {
  for (const [name, fresh] of Object.entries(MEMORY)) {
    // The property is missing, or it is an accessor because it has been divided already.
    if (!Object.getOwnPropertyDescriptor(agent, name)?.writable) continue;
    const real = { value: Reflect.get(agent, name) as unknown };
    const own = perLife(() => ({ value: fresh() }));
    const slot = (life = here()): { value: unknown } => (life ? own(life) : real);
    Object.defineProperty(agent, name, {
      get: () => slot().value,
      set(value: unknown): void {
        slot().value = value;
      },
    });
  }
}

/** The global agents, and any that a module keeps, would hand one machine the sockets of another, or real ones. */
export function simulateAgents(): void {
  divide(http.globalAgent);
  divide(https.globalAgent);
  // The constructor calls `on`, so an agent that a machine makes keeps the same tables from the start.
  for (const name of ['on', 'addRequest']) {
    route(http.Agent.prototype, name, function (this: http.Agent, _life, real, ...args: unknown[]) {
      divide(this);
      return real(...args);
    });
  }
}
