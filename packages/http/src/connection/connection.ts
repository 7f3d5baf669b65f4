import { AnyEventError, formatHostPort, Handle, now, type Reader, type Wait } from '@anyevent/core';
import { quote, toLatin1 } from '../bytes.js';
import { hasCode } from '../errors.js';
import { formatConnect } from '../request/format.js';
import { type Head, HeadParser, isInterim } from '../response/head.js';
import { addressOf } from '../url.js';
import type { ProxyServer } from './proxy.js';
import { isSameRoute, type Route } from './route.js';

/** The body of a coroutine, or a part of one. */
export type Steps<T> = Generator<Wait, T, unknown>;

const MAX_CONNECT_TIMEOUT = 30_000;

/** What a connection needs of its pool. */
export interface Owner {
  release(connection: Connection): void;
  /** An idle connection has ended. */
  forget(connection: Connection): void;
}

/** One of the `maxPerHost` places in a pool. A request keeps its place even if it has to open a new Handle in it. */
export class Connection {
  readonly owner: Owner;
  private current: { handle: Handle; route: Route } | undefined;
  /** While it is idle: when it expires. */
  private idleUntil: number | undefined;

  constructor(owner: Owner) {
    this.owner = owner;
  }

  /** Only between `open` and `destroy`. */
  get handle(): Handle {
    if (!this.current) throw new AnyEventError('ECANCELED', 'the connection was given up');
    return this.current.handle;
  }

  /** Whether it is open with nothing left over. Bytes that no request asked for must never pass for a response. */
  get clean(): boolean {
    const handle = this.current?.handle;
    if (!handle || handle.destroyed) return false;
    return handle.readBuffer.length === 0 && !handle.readBuffer.ended && handle.writeBuffered === 0;
  }

  /** Whether the end of its `withBackend` scope, or a simulated crash, destroyed it, and so nobody will release it. */
  get abandoned(): boolean {
    const handle = this.current?.handle;
    return handle?.destroyed === true && handle.error === undefined;
  }

  serves(route: Route): boolean {
    return this.current !== undefined && this.clean && isSameRoute(this.current.route, route);
  }

  /** Makes a new Handle, which takes writes at once. It waits only for a tunnel. */
  *open(route: Route, timeout: number): Steps<void> {
    this.destroy();
    const { url, secure, proxy, tlsOptions } = route;
    const handle = new Handle({
      connect: proxy ? { host: proxy.host, port: proxy.port } : addressOf(url),
      ...(secure && !proxy ? { tls: 'connect', tlsOptions } : {}),
      connectTimeout: Math.min(timeout || Infinity, MAX_CONNECT_TIMEOUT),
      timeout,
      // A request learns of an error or the end from its pending read, so these matter only while it is idle.
      onError: this.endIfIdle,
      onEof: this.endIfIdle,
    });
    this.current = { handle, route };
    if (secure && proxy) yield* this.tunnel(route, proxy);
  }

  /** Starts the inactivity period again; 0 is none. */
  setTimeout(timeout: number): void {
    if (!this.current) return;
    const { handle } = this.current;
    if (handle.timeout === timeout) handle.resetTimeout();
    else handle.timeout = timeout;
  }

  /** The next head that is not an interim one. */
  *readHead(parser: HeadParser): Steps<Head> {
    for (;;) {
      const head = yield* this.read(parser.reader);
      if (!head) throw this.cut(parser.started ? "in the response's head" : 'before any response');
      if (!isInterim(head)) return head;
    }
  }

  /** Undefined if the stream ends first. */
  *read<T>(reader: Reader<T>): Steps<T | undefined> {
    const { handle } = this;
    try {
      return (yield* handle.next(reader)).value;
    } catch (error) {
      if (hasCode(error, 'EPIPE') && handle.readBuffer.ended) return undefined;
      throw error;
    }
  }

  cut(where: string): AnyEventError {
    const route = this.current?.route;
    const peer = `${route?.url.host}${route?.proxy ? ' through the proxy' : ''}`;
    return new AnyEventError('EPIPE', `the connection to ${peer} ended ${where}`, { fatal: true });
  }

  /** Waits for the next request. Any input, the end of input, or `idleTimeout` ends it. */
  park(idleTimeout: number): void {
    const { handle } = this;
    this.idleUntil = now() + idleTimeout;
    this.setTimeout(idleTimeout);
    handle.onRead = this.endIfIdle;
    handle.unref();
  }

  unpark(): void {
    const { handle } = this;
    handle.onRead = undefined;
    handle.ref();
    // Between the calls of a blocking script no timer runs, and the server's end of the stream goes unseen.
    if (now() > (this.idleUntil ?? Infinity)) this.destroy();
    this.idleUntil = undefined;
  }

  /** Lets the Handle finish its writes by itself. */
  close(): void {
    this.current?.handle[Symbol.dispose]();
    this.current = undefined;
  }

  destroy(): void {
    this.current?.handle.destroy();
    this.current = undefined;
  }

  private *tunnel({ url, tlsOptions }: Route, proxy: ProxyServer): Steps<void> {
    this.handle.pushWrite(toLatin1(formatConnect(url, proxy)));
    const { status, reason } = yield* this.readHead(new HeadParser());
    if (status < 200 || status > 299) {
      const refusal = `refused a tunnel to ${url.host}: ${status} ${quote(reason)}`;
      throw new AnyEventError('ECONNREFUSED', `the proxy ${formatHostPort(proxy.host, proxy.port)} ${refusal}`);
    }
    // The name to check is the origin's, not that of the host connected to.
    yield* this.handle.startTls('connect', { ...tlsOptions, peerName: tlsOptions?.peerName ?? addressOf(url).host });
  }

  private readonly endIfIdle = (): void => {
    if (this.idleUntil !== undefined) this.owner.forget(this);
  };
}
