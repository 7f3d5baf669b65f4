// One interface for every kind of reply body that is not sent in one piece.
import {
  checkData,
  IoWatcher,
  isFuture,
  isPromiseLike,
  isStream,
  log,
  type Stream,
  summarize,
  toBytes,
  unpack,
} from '../../runtime/index.js';
import type { ReplyBody } from './types.js';

export interface BodySource {
  /** Returns the next piece, or throws if the body has failed. After 'again', it calls `wake` when it has more. */
  read(wake: () => void): Uint8Array | 'again' | 'eof';
  /** Releases the body. It is called once. */
  close(): void;
}

type Streamed = Stream | AsyncIterable<unknown>;

export function isStreamed(body: unknown): body is Streamed {
  return isStream(body) || typeof (body as Partial<AsyncIterable<unknown>>)?.[Symbol.asyncIterator] === 'function';
}

export function bodySourceOf(body: NonNullable<ReplyBody> | Streamed): BodySource {
  if (isStream(body)) return new StreamSource(body);
  if (isStreamed(body)) return new IterableSource(body as AsyncIterable<unknown>);
  const pieces = [toBytes(body as string | Uint8Array)];
  return { read: () => pieces.pop() ?? 'eof', close(): void {} };
}

/** Returns a source that ends normally where `source` fails with an error that `isEnd` accepts. */
export function endingAt(source: BodySource, isEnd: (error: unknown) => boolean): BodySource {
  return {
    read(wake): Uint8Array | 'again' | 'eof' {
      try {
        return source.read(wake);
      } catch (error) {
        if (isEnd(error)) return 'eof';
        throw error;
      }
    },
    close: () => source.close(),
  };
}

/** Closes the body of a reply that will not be sent. The reply may be invalid. */
export function discardBody(reply: unknown): void {
  logFailureOf(() => {
    const body = (reply as { body?: unknown } | undefined)?.body;
    if (isStreamed(body)) bodySourceOf(body).close();
  });
}

/** A failure to close can only be logged, because no caller is left. */
function logCloseFailure(error: unknown): void {
  log.info(`closing the body of a reply failed: ${summarize(error)}`);
}

function logFailureOf(action: () => unknown): void {
  try {
    const result = action();
    if (isPromiseLike(result)) result.then(undefined, logCloseFailure);
  } catch (error) {
    logCloseFailure(error);
  }
}

/** This watcher also fires if its stream is closed, so that the reply does not wait for ever. */
class SourceWatcher extends IoWatcher {
  private readonly wake: () => void;

  constructor(stream: Stream, wake: () => void) {
    super(stream, 'r', (watcher) => {
      watcher.stop();
      wake();
    });
    this.wake = wake;
  }

  override orphan(): void {
    super.orphan();
    this.loop.post({ run: this.wake });
  }
}

class StreamSource implements BodySource {
  private readonly stream: Stream;
  private watcher: SourceWatcher | undefined = undefined;

  constructor(stream: Stream) {
    this.stream = stream;
  }

  read(wake: () => void): Uint8Array | 'again' | 'eof' {
    const piece = this.stream.read();
    if (piece === 'again') {
      this.watcher ??= new SourceWatcher(this.stream, wake);
      this.watcher.start();
    }
    return piece;
  }

  close(): void {
    this.watcher?.stop();
    this.stream.close();
  }
}

type Step = { done?: boolean | undefined; value?: unknown };

interface Cursor {
  next(): Step | PromiseLike<Step>;
  close(): unknown;
}

/** The extra members of ReadableStreams, Node's Readables and channels. */
interface IterableExtras extends Partial<Disposable> {
  getReader?(): { read(): Promise<Step>; cancel(): Promise<void> };
  trySend?: unknown;
  next(): PromiseLike<Step>;
  destroy?(): void;
  on?(event: 'error', listener: (error: unknown) => void): unknown;
}

/**
 * An iterator's `return` waits behind a pending `next`, and does nothing before the first, so other ways to close are
 * preferred.
 */
function cursorOf(body: AsyncIterable<unknown> & IterableExtras): Cursor {
  if (typeof body.getReader === 'function') {
    const reader = body.getReader();
    return { next: () => reader.read(), close: () => reader.cancel() };
  }
  // A channel's own `next` gives Futures, which also work while `recv()` blocks.
  const iterator: Partial<AsyncIterator<unknown>> & Pick<IterableExtras, 'next'> = body.trySend
    ? (body as never)
    : body[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    close(): unknown {
      // A Readable that was never read has no listener, and a file that then fails to open would end the process.
      body.on?.('error', logCloseFailure);
      (body[Symbol.dispose] ?? body.destroy)?.call(body);
      return iterator.return?.();
    },
  };
}

class IterableSource implements BodySource {
  private readonly cursor: Cursor;
  private state: 'idle' | 'waiting' | { step: Step } | { error: unknown } = 'idle';

  constructor(body: AsyncIterable<unknown>) {
    this.cursor = cursorOf(body as AsyncIterable<unknown> & IterableExtras);
  }

  read(wake: () => void): Uint8Array | 'again' | 'eof' {
    const { state } = this;
    if (state === 'idle') this.ask(wake);
    if (typeof state === 'string') return 'again';
    if ('error' in state) throw state.error;
    this.state = 'idle';
    const { done, value } = state.step;
    if (done) return 'eof';
    checkData('a piece of a body', value);
    return toBytes(value);
  }

  close(): void {
    logFailureOf(() => this.cursor.close());
  }

  private ask(wake: () => void): void {
    const settle = (state: IterableSource['state']): void => {
      this.state = state;
      wake();
    };
    const stepped = (step: unknown): void => settle({ step: step as Step });
    const failed = (error: unknown): void => settle({ error });
    this.state = 'waiting';
    const next = this.cursor.next();
    if (isFuture(next)) next.cb(() => unpack(next, stepped, failed));
    else Promise.resolve(next).then(stepped, failed);
  }
}
