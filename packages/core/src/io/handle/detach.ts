import type { ByteStream, Source, Task } from '../../runtime/index.js';
import { AnyEventError, closedError, FutureImpl } from '../../runtime/index.js';
import type { Engine } from './engine.js';

export function detach(engine: Engine): FutureImpl<ByteStream> {
  if (!engine.open) return FutureImpl.failed(engine.outcome.reason());
  const refusal = engine.detachment ? busy('an earlier detach() is waiting') : findObstacle(engine);
  if (refusal) return FutureImpl.failed(refusal);
  const detachment = new Detachment(engine);
  engine.detachment = detachment;
  // The engine calls `check` once the write queue is empty.
  engine.writing.cork();
  return detachment.result;
}

function busy(reason: string): AnyEventError {
  return new AnyEventError('EBUSY', `cannot detach the Handle while ${reason}`);
}

function findObstacle({ reading, tlsControl, stream }: Engine): AnyEventError | undefined {
  if (reading.hasRequests) return busy('a read is queued');
  if (reading.consumer) return busy('readEach or onRead is set');
  if (tlsControl?.stopped?.ready === false) return busy('stopTls() is waiting');
  if (stream && !stream.unshift && reading.input.length > 0) {
    return new AnyEventError('ENOTSUP', 'a stream from an older copy of core cannot take back the unread bytes');
  }
  return undefined;
}

/** A pending `detach`. The Handle stays open until the stream is handed over, so its timeouts still apply. */
class Detachment implements Source, Task {
  readonly result = new FutureImpl<ByteStream>(this);
  private readonly engine: Engine;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  /** The engine is in the middle of an event when it calls this method, so the check runs as a task. */
  check(): void {
    this.engine.loop.post(this);
  }

  run(): void {
    const { engine } = this;
    const { stream } = engine;
    if (this.result.ready || !engine.open || !stream || engine.tlsControl?.handshaking || !engine.writing.isEmpty)
      return;
    const obstacle = findObstacle(engine);
    const failure = stream.closed ? closedError() : stream.delivery;
    if (obstacle) {
      this.fail(obstacle);
    } else if (typeof failure === 'object') {
      engine.fail(failure, 'loop');
    } else {
      engine.detachment = undefined;
      const unread = engine.reading.input.take();
      engine.endWithoutClosing();
      if (unread.length > 0) stream.unshift(unread);
      this.result.resolve(stream);
    }
  }

  fail(error: AnyEventError): void {
    this.engine.detachment = undefined;
    this.result.reject(error, this.engine.loop);
  }

  cancel(reason: unknown): undefined {
    this.engine.detachment = undefined;
    this.result.abort(reason);
  }

  dropIfAfter(serial: number): void {
    this.engine.abandonIfAfter(serial);
  }

  describeWork(): string {
    return `the detaching of a Handle on ${this.engine.label}`;
  }
}
