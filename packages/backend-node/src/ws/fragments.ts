import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';

/** How many fragments are joined at a time. */
const FRAGMENT_BATCH = 4096;

/** The private members of `ws` that are used here. Any release may lack them. */
interface PrivateMembers {
  _receiver?: { _fragments?: Buffer[]; _maxFragments?: number };
  setSocket(socket: Socket, ...rest: unknown[]): void;
}

/**
 * `ws` keeps a Buffer of about 300 bytes for each fragment, so it refuses even a small message that has many. This
 * subclass joins fragments as they arrive, which keeps memory proportional to the message's size. It removes the limit
 * here, and not through the option, so that the limit still applies with a `ws` whose fragments cannot be joined.
 */
export function withJoinedFragments(Base: typeof WebSocket): typeof WebSocket {
  return class extends (Base as unknown as new () => PrivateMembers) {
    override setSocket(socket: Socket, ...rest: unknown[]): void {
      super.setSocket(socket, ...rest);
      const receiver = this._receiver;
      if (!Array.isArray(receiver?._fragments)) return;
      receiver._maxFragments = 0;
      socket.on('data', () => joinFragments(receiver._fragments ?? []));
    }
  } as unknown as typeof WebSocket;
}

/** The number of leading entries in a list of fragments that are joined already. Each message has a list of its own. */
const batches = new WeakMap<Buffer[], number>();

function joinFragments(fragments: Buffer[]): void {
  const start = batches.get(fragments) ?? 0;
  if (fragments.length - start < FRAGMENT_BATCH) return;
  fragments.push(Buffer.concat(fragments.splice(start)));
  batches.set(fragments, fragments.length);
}
