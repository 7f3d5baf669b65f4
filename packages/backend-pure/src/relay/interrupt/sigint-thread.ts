import { Worker } from 'node:worker_threads';

/** The code of the error with which `breakOnSigint` ends a script. */
export const INTERRUPTED = 'ERR_SCRIPT_EXECUTION_INTERRUPTED';

// The shared cells: the state that the main thread asks for, the state that the thread is in, and the signals caught.
const [WANTED, STATE, COUNT] = [0, 1, 2];
const [STARTING, IDLE, ARMED] = [0, 1, 2];

/** How long, in ms, the main thread waits for a change of state. A busy machine can take over a second to start a thread. */
const STATE_TIMEOUT = 5000;

/** A signal ends only the inner of the two nested scripts, so the outer one keeps SIGINT caught without a gap. */
const SOURCE = `
  const { workerData: cells } = process.getBuiltinModule('node:worker_threads');
  const script = new (process.getBuiltinModule('node:vm').Script)('body()');
  function catching(body) {
    globalThis.body = body;
    try {
      script.runInThisContext({ breakOnSigint: true });
    } catch (error) {
      if (error.code !== '${INTERRUPTED}') throw error;
      Atomics.add(cells, ${COUNT}, 1);
    }
  }
  function enter(state) {
    Atomics.store(cells, ${STATE}, state);
    Atomics.notify(cells, ${STATE});
  }
  for (;;) {
    enter(${IDLE});
    Atomics.wait(cells, ${WANTED}, ${IDLE});
    catching(() => {
      enter(${ARMED});
      while (Atomics.load(cells, ${WANTED}) === ${ARMED}) catching(() => Atomics.wait(cells, ${WANTED}, ${ARMED}));
    });
  }
`;

/**
 * A thread that counts SIGINTs. While it sleeps in a script that breaks on that signal, it receives every SIGINT sent
 * to the process, whatever the main thread is doing.
 */
export class SigintThread {
  private readonly cells = new Int32Array(new SharedArrayBuffer(12));
  private armed = false;

  /** Returns undefined if the process may not start a thread. */
  static start(): SigintThread | undefined {
    try {
      return new SigintThread();
    } catch {
      return undefined;
    }
  }

  private constructor() {
    this.cells[WANTED] = IDLE;
    const options = { eval: true, name: 'anyevent sigint', workerData: this.cells, execArgv: [], env: {} };
    new Worker(SOURCE, options).on('error', () => Atomics.store(this.cells, STATE, STARTING)).unref();
    // When the last listener is removed, Node takes the signal from the thread, and a new listener does not return it.
    process.on('removeListener', (event) => {
      if (event === 'SIGINT' && process.listenerCount('SIGINT') === 0) this.disarm();
    });
  }

  awaitStart(): void {
    Atomics.wait(this.cells, STATE, STARTING, STATE_TIMEOUT);
  }

  /** Takes SIGINT away from Node's loop. Returns false if the thread has not started yet. */
  arm(): boolean {
    if (!this.armed && Atomics.load(this.cells, STATE) !== STARTING) {
      this.armed = true;
      this.change(IDLE, ARMED);
    }
    return this.armed;
  }

  /** Gives SIGINT back to Node's loop. */
  disarm(): void {
    if (!this.armed) return;
    this.armed = false;
    this.change(ARMED, IDLE);
    // The thread restores the default action, and Node reinstalls its handler only for a first listener.
    const listeners = process.rawListeners('SIGINT') as NodeJS.SignalsListener[];
    process.removeAllListeners('SIGINT');
    for (const listener of listeners) process.on('SIGINT', listener);
  }

  /** Returns the number of signals since the last call. */
  takeCount(): number {
    return Atomics.exchange(this.cells, COUNT, 0);
  }

  private change(from: number, to: number): void {
    Atomics.store(this.cells, WANTED, to);
    Atomics.notify(this.cells, WANTED);
    Atomics.wait(this.cells, STATE, from, STATE_TIMEOUT);
  }
}
