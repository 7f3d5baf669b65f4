import {
  type Capability,
  child,
  condvar,
  idle,
  io,
  onUncaught,
  postpone,
  signal,
  sleep,
  spawn,
  tcpConnect,
  tcpServer,
  timer,
  udpSocket,
  type Watcher,
} from '@anyevent/core';
import { ensure, equal, never } from '../harness/assert.js';
import { encode } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { builtin, stall } from '../harness/host.js';
import { countCalls, waitTurns } from '../harness/waiting.js';
import { memoryPair } from '../peers/transports.js';

type Start = (callback: () => void, options?: { signal: AbortSignal }) => Watcher;

/** A kind of watcher. `prepare` returns a function that starts one, and a function that makes them all fire. */
interface WatcherKind {
  readonly name: string;
  readonly needs: readonly Capability[];
  prepare(ctx: CheckContext): Promise<[start: Start, trigger?: () => void]>;
}

const WATCHER_KINDS: readonly WatcherKind[] = [
  {
    name: 'timer',
    needs: [],
    prepare: async () => [(callback, options) => timer(0, callback, options), () => stall(1)],
  },
  { name: 'idle', needs: [], prepare: async () => [idle] },
  {
    name: 'io',
    needs: [],
    prepare: async (ctx) => [io.bind(undefined, memoryPair(ctx)[0], 'w')],
  },
  {
    name: 'signal',
    needs: ['signal'],
    prepare: async () => [signal.bind(undefined, 'SIGWINCH'), () => process.kill(process.pid, 'SIGWINCH')],
  },
  {
    name: 'child',
    needs: ['process'],
    async prepare(ctx) {
      const cat = await spawn(['cat']);
      ctx.own(cat.stdio);
      return [child.bind(undefined, cat), () => cat.kill()];
    },
  },
];

type Rule = (start: Start, trigger: () => void, ctx: CheckContext) => Promise<void>;

const RULES: Record<string, Rule> = {
  async 'no callback runs inside the call that registers it'(start, trigger, ctx): Promise<void> {
    const [called, done] = countCalls(1);
    ctx.own(start(called));
    ensure(!done.ready, 'the callback ran inside the call');
    trigger();
    await done;
  },

  async 'stop holds at once, even for an event that is due'(start, trigger): Promise<void> {
    const [called, done] = countCalls(1);
    const stopAll = (): void => {
      ensure(!done.ready, 'a callback ran after stop()');
      for (const watcher of [...watchers, ...watchers]) watcher.stop();
      called();
    };
    const watchers = [start(stopAll), start(stopAll), start(stopAll)];
    trigger();
    await done;
    await waitTurns();
  },

  async 'an aborted signal stops it'(start, trigger, ctx): Promise<void> {
    const [called, done] = countCalls(1);
    const controller = new AbortController();
    const forbidden = never('a callback ran after an abort');
    const before = start(forbidden, { signal: AbortSignal.abort() });
    const after = start(forbidden, { signal: controller.signal });
    ctx.own(start(called));
    controller.abort();
    equal([before.active, after.active], [false, false], 'active, if aborted before and after the call');
    trigger();
    await done;
    await waitTurns();
  },

  async 'what a callback throws goes to onUncaught, and the others still run'(start, trigger, ctx): Promise<void> {
    const error = new Error('thrown on purpose');
    const caught: unknown[] = [];
    ctx.own(onUncaught((each) => caught.push(each)));
    const [called, done] = countCalls(1);
    const thrower = start(() => {
      thrower.stop();
      throw error;
    });
    ctx.own(start(called));
    trigger();
    await done;
    await sleep(1);
    equal(caught, [error], 'what onUncaught got');
  },

  async 'an unreferenced watcher still fires'(start, trigger, ctx): Promise<void> {
    const [called, done] = countCalls(1);
    ctx.own(start(called).unref());
    // Something has to keep the loop going.
    ctx.own(timer(3_600_000, never('a timer of an hour fired')));
    trigger();
    await done;
  },
};

function checksOf({ name, needs, prepare }: WatcherKind): Check[] {
  return Object.entries(RULES).map(([rule, body]) =>
    check(`${name}: ${rule}`, needs, async (ctx) => {
      const [start, trigger = (): void => {}] = await prepare(ctx);
      await body(start, trigger, ctx);
    }),
  );
}

/** Registers a callback in a context of its own, and makes it fire from another. */
async function ensureContext(
  what: string,
  register: (callback: () => void) => unknown,
  trigger?: () => unknown,
): Promise<void> {
  const storage = new (builtin('node:async_hooks').AsyncLocalStorage)<string>();
  const seen = condvar<string | undefined>();
  try {
    await storage.run(what, () => register(() => seen.send(storage.getStore())));
    await storage.run('the trigger', () => trigger?.());
    equal(await seen, what, 'the context of the callback');
  } finally {
    storage.disable();
  }
}

export const callbackChecks: Check[] = [
  ...WATCHER_KINDS.flatMap(checksOf),

  check(
    'context: a callback of a watcher runs in the AsyncLocalStorage context of its call',
    ['process'],
    async (ctx) => {
      await ensureContext('postpone', postpone);
      await ensureContext('cb', (callback) => sleep(0).cb(callback));
      for (const { name, needs, prepare } of WATCHER_KINDS) {
        if (!needs.every((capability) => ctx.backend.capabilities.has(capability))) continue;
        const [start, trigger] = await prepare(ctx);
        const controller = new AbortController();
        await ensureContext(name, (callback) => start(callback, { signal: controller.signal }), trigger);
        controller.abort();
      }
    },
  ),

  check(
    'context: a callback of a socket runs in the AsyncLocalStorage context of its call',
    ['tcp', 'udp', 'fd'],
    async (ctx) => {
      let address = { host: '', port: 0 };
      const listen = async (callback: () => void): Promise<void> => {
        ({ address } = ctx.own(await tcpServer({}, (stream) => ctx.own(stream) && callback())));
      };
      await ensureContext('onAccept', listen, async () => ctx.own(await tcpConnect(address)));
      const sender = ctx.own(await udpSocket({}, () => {}));
      const bind = async (callback: () => void): Promise<void> => {
        ({ address } = ctx.own(await udpSocket({}, callback)));
      };
      await ensureContext('onMessage', bind, () => sender.send(encode('x'), address));
    },
  ),
];
