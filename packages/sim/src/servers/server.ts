import { AnyEventError, checkOptions } from '@anyevent/core/backend';
import { currentProcess, type NodeProcess, outside } from '../node/base/node-process.js';
import { Bridge } from './bridge.js';
import type { ServerDefinition } from './definition.js';
import { buildNativeFiles } from './native.js';
import { prepareData, START } from './preparation.js';
import type { SimServer } from './sim-server.js';
import { Supervisor } from './supervisor.js';

/** Checks the options of `postgres` or `redis`, and that it can be called here. */
export function checkCall(name: string, options: object, checks: Parameters<typeof checkOptions>[2]): void {
  checkOptions('options', options, checks);
  const unknown = Object.keys(options).find((key) => !Object.hasOwn(checks, key));
  if (unknown) throw new TypeError(`${name}() has no option "${unknown}"; it has ${Object.keys(checks).join(' and ')}`);
  if (currentProcess()) throw new AnyEventError('EINVAL', `call ${name}() once, outside any simulation`);
  if (process.platform !== 'linux') {
    throw new AnyEventError('ENOTSUP', `${name}() needs Linux. On ${process.platform}, run the tests in a container`);
  }
}

export async function startServer(definition: ServerDefinition): Promise<SimServer> {
  const supervisor = new Supervisor(await buildNativeFiles(), definition);
  let server: Server;
  try {
    await supervisor.connect();
    server = new Server(definition, supervisor, await prepareData(supervisor, definition));
  } catch (error) {
    await supervisor.close();
    throw error;
  }
  supervisor.unref();
  const close = (): Promise<void> => outside(() => supervisor.close());
  return { serve: () => server.serve(), close, [Symbol.asyncDispose]: close };
}

/** Gives one machine of one run at a time the use of the real server. */
class Server {
  private readonly definition: ServerDefinition;
  private readonly supervisor: Supervisor;
  private readonly restoreData: () => void;
  /** The machine that has the server's data, and whether it is up. The run is weakly held, as it can be large. */
  private user: { readonly name: string; readonly run: WeakRef<object>; up: boolean } | undefined;
  private readonly runsServed = new WeakSet<object>();

  constructor(definition: ServerDefinition, supervisor: Supervisor, restoreData: () => void) {
    this.definition = definition;
    this.supervisor = supervisor;
    this.restoreData = restoreData;
  }

  serve(): void {
    const { definition, supervisor } = this;
    const proc = currentProcess();
    if (!proc) {
      throw new AnyEventError(
        'EINVAL',
        `import '@anyevent/sim/node' first, and pass serve to sim.host as a machine's main`,
      );
    }
    if (!supervisor.isOpen) throw new AnyEventError('EBADF', `the ${definition.name} server has been closed`);
    const isRestart = this.claim(proc);
    if (!isRestart || !definition.persistent) outside(this.restoreData);

    const bridge = new Bridge(definition, (...request) => {
      try {
        return proc.alive ? outside(() => supervisor.request(...request)) : undefined;
      } catch (error) {
        proc.host.uncaught(error);
        return undefined;
      }
    });
    bridge.start().then(undefined, (error) => proc.host.uncaught(error));
  }

  /** Returns true if the machine has had the server before, in this run. */
  private claim(proc: NodeProcess): boolean {
    const { name } = proc.machine;
    const isRestart = this.user?.run.deref() === proc.run && this.user.name === name;
    // A run whose machine was down while another run used the server has lost its data.
    if (this.user && (this.user.up || (!isRestart && this.runsServed.has(proc.run)))) {
      const problem = `this ${this.definition.name} server is in use by the machine ${this.user.name}`;
      throw new AnyEventError('EBUSY', `${problem}. Start a server for each machine, and for each concurrent run`);
    }
    const user = { name, run: new WeakRef(proc.run), up: true };
    this.user = user;
    this.runsServed.add(proc.run);
    proc.onExit(() => {
      user.up = false;
      this.kill();
    });
    return isRestart;
  }

  private kill(): void {
    try {
      outside(() => this.supervisor.request(START, 'kill'));
    } catch {
      // The server has been closed or its supervisor has ended, so it no longer runs. The next request reports that.
    }
  }
}
