import http from 'node:http';
import https from 'node:https';
import { currentProcess, perProcess } from '../base/node-process.js';
import { route } from '../base/patch.js';

const emptyTable = (): object => Object.create(null);

/** The properties that hold an agent's state, with their initial values. */
const AGENT_STATE: Record<string, () => unknown> = {
  requests: emptyTable,
  sockets: emptyTable,
  freeSockets: emptyTable,
  totalSocketCount: () => 0,
  _sessionCache: () => ({ map: {}, list: [] }),
};

/** Gives each process its own sockets and TLS sessions in `agent`. The settings stay shared. */
function isolateState(agent: http.Agent): void {
  for (const [name, fresh] of Object.entries(AGENT_STATE)) {
    // The property is missing, or it is an accessor because it has already been isolated.
    if (!Object.getOwnPropertyDescriptor(agent, name)?.writable) continue;
    const real = { value: Reflect.get(agent, name) as unknown };
    const own = perProcess(() => ({ value: fresh() }));
    const slot = (proc = currentProcess()): { value: unknown } => (proc ? own(proc) : real);
    Object.defineProperty(agent, name, {
      get: () => slot().value,
      set(value: unknown): void {
        slot().value = value;
      },
    });
  }
}

/** Without this patch, a shared agent would give one machine the sockets of another machine, or real sockets. */
export function simulateAgents(): void {
  isolateState(http.globalAgent);
  isolateState(https.globalAgent);
  // The constructor calls `on`, so an agent that a machine makes keeps the same tables from the start.
  for (const name of ['on', 'addRequest']) {
    route(http.Agent.prototype, name, function (this: http.Agent, _proc, real, ...args: unknown[]) {
      isolateState(this);
      return real(...args);
    });
  }
}
