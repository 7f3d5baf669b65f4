import { currentProcess, type NodeProcess } from '../base/node-process.js';
import { type Real, route, wrap } from '../base/patch.js';
import { connectionsListPrototype, HTTPParser } from '../base/private-api.js';
import type { ConnectionsList, HttpParser } from '../base/private-types.js';
import { finishCallback } from '../base/task-queues.js';

/**
 * The use of a parser on one connection of a machine. Afterwards the parser returns to a pool that all machines share.
 */
interface ParserUse {
  readonly serial: number;
  readonly forget: () => void;
  /** The time at which the current request began, or Infinity after it was reported as expired. */
  began: number;
  /** The previous request, which the parser keeps until the head of the next one is complete. */
  previous: object | null;
}

const uses = new WeakMap<HttpParser, ParserUse>();
const adapted = new WeakSet<HttpParser>();
let serials = 0;

export function simulateParsers(): void {
  const parsers = HTTPParser.prototype;
  route(parsers, 'initialize', initialize);
  wrap(parsers, 'remove', function (this: HttpParser, real) {
    uses.get(this)?.forget();
    uses.delete(this);
    real();
  });
  // `free` only notifies async_hooks. On Node 20 and 22 the rest of the callback, such as 'upgrade', would lose its
  // machine.
  wrap(parsers, 'free', (real) => currentProcess() || real());

  // C++ would judge `headersTimeout` and `requestTimeout` by the real clock, and list idle parsers by their addresses.
  route(connectionsListPrototype, 'expired', expired);
  const age = (parser: HttpParser): number => uses.get(parser)?.serial ?? 0;
  for (const name of ['all', 'idle', 'active']) {
    route(connectionsListPrototype, name, (_proc, real) => (real() as HttpParser[]).sort((a, b) => age(a) - age(b)));
  }
}

function initialize(this: HttpParser, proc: NodeProcess, real: Real, ...args: unknown[]): void {
  real(...args);
  if (!adapted.has(this)) runTasksAfterCallbacks(this);
  uses.get(this)?.forget();
  const use: ParserUse = {
    serial: ++serials,
    forget: proc.afterExit(() => uses.get(this) === use && discard(this)),
    began: proc.host.now(),
    previous: null,
  };
  uses.set(this, use);
  this[HTTPParser.kOnMessageBegin] ??= (): void => {
    use.began = proc.host.now();
    use.previous = this.incoming;
  };
}

/** Node runs ticks and promise jobs after these three callbacks, but not after the head or the end of a message. */
function runTasksAfterCallbacks(parser: HttpParser): void {
  adapted.add(parser);
  for (const index of [HTTPParser.kOnHeaders, HTTPParser.kOnBody, HTTPParser.kOnExecute]) {
    let callback = parser[index];
    const callAndFinish = (...args: unknown[]): unknown => {
      const result: unknown = Reflect.apply(callback as Real, parser, args);
      finishCallback();
      return result;
    };
    Object.defineProperty(parser, index, {
      get: () => (currentProcess() && typeof callback === 'function' ? callAndFinish : callback),
      set(value: unknown): void {
        callback = value;
      },
    });
  }
}

/** A parser that is not closed is never collected, and would keep its server and the whole process in memory. */
function discard(parser: HttpParser): void {
  if (parser._consumed) parser.unconsume();
  parser.remove();
  parser.close();
  // Code that destroys the socket later must not return it to the pool.
  const socket: { parser?: unknown } | null = Reflect.get(parser, 'socket');
  if (socket?.parser === parser) socket.parser = null;
}

function expired(
  this: ConnectionsList,
  proc: NodeProcess,
  _real: Real,
  forHead: number,
  forRequest: number,
): HttpParser[] {
  return this.active().filter((parser) => {
    const use = uses.get(parser);
    if (!use) return false;
    const hasHead = parser.incoming !== null && parser.incoming !== use.previous;
    const limits = (hasHead ? [forRequest] : [forHead, forRequest]).filter((limit) => limit > 0);
    if (proc.host.now() - use.began <= Math.min(...limits)) return false;
    use.began = Infinity;
    return true;
  });
}
