// When a TCP listener's backlog is full, the kernel waits for room. For a Unix socket it returns EAGAIN and does not
// signal when there is room, so the client must retry. The clients of one listener form a queue in which only the first
// retries, because many clients retrying at once would waste their time on failed attempts.

import type { Cancel, Reply, Stream, UnixAddress, Watcher } from '../../runtime/index.js';
import { type Backend, hooksFor, Operation, TimerWatcher, toAnyEventError } from '../../runtime/index.js';

const MIN_RETRY_DELAY = 1;
const MAX_RETRY_DELAY = 100;

/** The clients that wait for each busy path, in order of arrival. A path with no waiting client has no entry. */
type WaitQueues = Map<string, Set<(delay: number) => void>>;

const queuesByBackend = new WeakMap<Backend, WaitQueues>();

/** Connects to a Unix socket, and waits while its listener's backlog is full. */
export function connectUnix(backend: Backend, { path }: UnixAddress, reply: Reply<Stream>): Cancel {
  const queues: WaitQueues = queuesByBackend.get(backend) ?? new Map();
  queuesByBackend.set(backend, queues);
  let step: Watcher | undefined;
  let retryDelay = MIN_RETRY_DELAY;
  let stopped = false;
  if (queues.has(path)) wait();
  else attempt();
  return stop;

  function attempt(): void {
    const spec = { kind: 'connect', description: `trying ${path}`, discard: (stream: Stream) => stream.close() };
    const operation = new Operation<Stream>(backend.loop, spec, (each) =>
      hooksFor(backend, 'unix').connect({ path }, each),
    );
    step = operation;
    operation.whenDone(
      (stream) => {
        stop();
        reply.resolve(stream);
      },
      (error) => {
        if (!stopped && toAnyEventError(error).code === 'EAGAIN') return wait();
        stop();
        reply.reject(error);
      },
    );
  }

  function attemptAfter(delay: number): void {
    step = new TimerWatcher(backend.loop, delay, attempt).start();
  }

  /** Joins the queue, in which each client is represented by its `attemptAfter`. */
  function wait(): void {
    const queue = (queues.get(path) ?? new Set()).add(attemptAfter);
    queues.set(path, queue);
    const [first] = queue;
    if (first !== attemptAfter) return;
    attemptAfter(retryDelay);
    retryDelay = Math.min(2 * retryDelay, MAX_RETRY_DELAY);
  }

  /** Stops this client, and lets the next one in the queue try. */
  function stop(): void {
    stopped = true;
    step?.stop();
    const queue = queues.get(path);
    if (!queue) return;
    const [first, second] = queue;
    queue.delete(attemptAfter);
    if (queue.size === 0) queues.delete(path);
    else if (first === attemptAfter) second?.(0);
  }
}
