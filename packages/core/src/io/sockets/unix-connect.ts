// When a TCP listener's backlog is full, the system waits for room. For a Unix socket it says EAGAIN, and gives no sign
// when there is room, so the only way is to try again. The clients of one listener stand in line and only the first
// tries, or a crowd of them would spend all its time on being turned away.

import type { Cancel, Reply, Stream, UnixAddress, Watcher } from '../../runtime/index.js';
import { type Backend, hooksFor, Operation, TimerWatcher, toAnyEventError } from '../../runtime/index.js';

const FIRST_PAUSE = 1;
const LONGEST_PAUSE = 100;

/** The clients that wait for each busy path, first come first. A path that nobody waits for has no entry. */
type Lines = Map<string, Set<Client>>;

const linesOf = new WeakMap<Backend, Lines>();

class Client {
  private readonly backend: Backend;
  private readonly path: string;
  private readonly reply: Reply<Stream>;
  private readonly lines: Lines;
  private step: Watcher | undefined;
  private pause = FIRST_PAUSE;
  private over = false;

  constructor(backend: Backend, path: string, reply: Reply<Stream>) {
    this.backend = backend;
    this.path = path;
    this.reply = reply;
    this.lines = linesOf.get(backend) ?? new Map();
    linesOf.set(backend, this.lines);
  }

  start(): void {
    const line = this.lines.get(this.path);
    if (line) line.add(this);
    else this.attempt();
  }

  /** Ends its work, and gives its place in the line to the next. */
  leave(): void {
    this.over = true;
    this.step?.stop();
    const line = this.lines.get(this.path);
    if (!line) return;
    const [first, second] = line;
    line.delete(this);
    if (line.size === 0) this.lines.delete(this.path);
    else if (first === this) second?.attemptAfter(0);
  }

  private attempt(): void {
    const { backend, path, reply } = this;
    const spec = { kind: 'connect', description: `trying ${path}`, discard: (stream: Stream) => stream.close() };
    const operation = new Operation<Stream>(backend.loop, spec, (each) =>
      hooksFor(backend, 'unix').connect({ path }, each),
    );
    this.step = operation;
    operation.whenDone(
      (stream) => {
        this.leave();
        reply.resolve(stream);
      },
      (error) => {
        if (!this.over && toAnyEventError(error).code === 'EAGAIN') return this.wait();
        this.leave();
        reply.reject(error);
      },
    );
  }

  private wait(): void {
    const line = (this.lines.get(this.path) ?? new Set()).add(this);
    this.lines.set(this.path, line);
    const [first] = line;
    if (first !== this) return;
    this.attemptAfter(this.pause);
    this.pause = Math.min(2 * this.pause, LONGEST_PAUSE);
  }

  private attemptAfter(delay: number): void {
    this.step = new TimerWatcher(this.backend.loop, delay, () => this.attempt()).start();
  }
}

/** Connects to a Unix socket, and waits while its listener's backlog is full. */
export function connectUnix(backend: Backend, { path }: UnixAddress, reply: Reply<Stream>): Cancel {
  const client = new Client(backend, path, reply);
  client.start();
  return () => client.leave();
}
