// When a TCP listener's backlog is full, the kernel waits for room. For a Unix socket it returns EAGAIN and does not
// signal when there is room, so the client must retry. The clients of one listener form a queue in which only the first
// retries, because many clients retrying at once would waste their time on failed attempts.

import type { Cancel, Reply, Stream, UnixAddress, Watcher } from '../../runtime/index.js';
import { type Backend, hooksFor, Operation, TimerWatcher, toAnyEventError } from '../../runtime/index.js';

const MIN_RETRY_DELAY = 1;
const MAX_RETRY_DELAY = 100;

/** The clients that wait for each busy path, in order of arrival. A path with no waiting client has no entry. */
type WaitQueues = Map<string, Set<UnixConnector>>;

const queuesByBackend = new WeakMap<Backend, WaitQueues>();

class UnixConnector {
  private readonly backend: Backend;
  private readonly path: string;
  private readonly reply: Reply<Stream>;
  private readonly queues: WaitQueues;
  private step: Watcher | undefined;
  private retryDelay = MIN_RETRY_DELAY;
  private stopped = false;

  constructor(backend: Backend, path: string, reply: Reply<Stream>) {
    this.backend = backend;
    this.path = path;
    this.reply = reply;
    this.queues = queuesByBackend.get(backend) ?? new Map();
    queuesByBackend.set(backend, this.queues);
  }

  start(): void {
    const queue = this.queues.get(this.path);
    if (queue) queue.add(this);
    else this.attempt();
  }

  /** Stops this client, and lets the next one in the queue try. */
  stop(): void {
    this.stopped = true;
    this.step?.stop();
    const queue = this.queues.get(this.path);
    if (!queue) return;
    const [first, second] = queue;
    queue.delete(this);
    if (queue.size === 0) this.queues.delete(this.path);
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
        this.stop();
        reply.resolve(stream);
      },
      (error) => {
        if (!this.stopped && toAnyEventError(error).code === 'EAGAIN') return this.wait();
        this.stop();
        reply.reject(error);
      },
    );
  }

  private wait(): void {
    const queue = (this.queues.get(this.path) ?? new Set()).add(this);
    this.queues.set(this.path, queue);
    const [first] = queue;
    if (first !== this) return;
    this.attemptAfter(this.retryDelay);
    this.retryDelay = Math.min(2 * this.retryDelay, MAX_RETRY_DELAY);
  }

  private attemptAfter(delay: number): void {
    this.step = new TimerWatcher(this.backend.loop, delay, () => this.attempt()).start();
  }
}

/** Connects to a Unix socket, and waits while its listener's backlog is full. */
export function connectUnix(backend: Backend, { path }: UnixAddress, reply: Reply<Stream>): Cancel {
  const client = new UnixConnector(backend, path, reply);
  client.start();
  return () => client.stop();
}
