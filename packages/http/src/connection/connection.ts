import { AnyEventError, formatHostPort, Handle, now, type Reader, type Wait } from '@anyevent/core';
import { quote, toLatin1 } from '../bytes.js';
import { hasCode } from '../errors.js';
import { formatConnect } from '../request/format.js';
import { HeadParser, isInterim, type ResponseHead } from '../response/head.js';
import { addressOf } from '../url.js';
import { InactivityTimeout } from './inactivity.js';
import { isClean, isStillOpen } from './liveness.js';
import type { ProxyServer } from './proxy.js';
import { isSameRoute, type Route, tlsOptionsFor } from './route.js';

/** The body of a coroutine, or a part of one. */
export type Steps<T> = Generator<Wait, T, unknown>;

const MAX_CONNECT_TIMEOUT = 30_000;
/** A connection whose last request was sent less than this many ms ago is reused without a liveness check. */
const RECENT_USE = 5;

/** What a connection needs of its pool. */
export interface ConnectionOwner {
  release(connection: Connection): void;
  /** An idle connection has ended. */
  forget(connection: Connection): void;
}

interface OpenConnection {
  readonly handle: Handle;
  readonly route: Route;
  readonly inactivity: InactivityTimeout;
  /** When the last request was sent. The server answered it, so the connection was open then. */
  lastRequestAt: number;
}

/** One of a pool's `maxPerHost` slots. A request keeps its slot even if it has to open a new Handle in it. */
export class Connection {
  readonly owner: ConnectionOwner;
  /** How long the connection may stay idle, according to the server's last response. */
  keepAliveTime = Infinity;
  private current: OpenConnection | undefined;
  /** The time at which the connection expires, set while it is idle. */
  private idleUntil: number | undefined;

  constructor(owner: ConnectionOwner) {
    this.owner = owner;
  }

  /** `handle` and `inactivity` are available only between `open` and `destroy`. */
  get handle(): Handle {
    return this.active.handle;
  }

  get inactivity(): InactivityTimeout {
    return this.active.inactivity;
  }

  /** Whether the connection is open, with nothing left over from its last request. */
  get clean(): boolean {
    return this.current !== undefined && isClean(this.current.handle);
  }

  /** Whether the end of a `withBackend` scope or a simulated crash destroyed the Handle, so nothing releases it. */
  get abandoned(): boolean {
    const handle = this.current?.handle;
    return handle?.destroyed === true && handle.error === undefined;
  }

  serves(route: Route): boolean {
    return this.current !== undefined && this.clean && isSameRoute(this.current.route, route);
  }

  /** Prepares the open Handle for a request. Returns false if there is none for `route`, or the server has closed it. */
  *reuse(route: Route, timeout: number): Steps<boolean> {
    if (!this.serves(route)) return false;
    const { active } = this;
    const time = now();
    const recent = time - active.lastRequestAt < RECENT_USE;
    active.lastRequestAt = time;
    if (!recent) {
      active.inactivity.restart(0);
      if (!(yield* isStillOpen(active.handle))) return false;
    }
    active.inactivity.restart(timeout);
    return true;
  }

  /** Creates a new Handle, which accepts writes at once. This method waits only for a proxy tunnel. */
  *open(route: Route, timeout: number): Steps<void> {
    this.destroy();
    const { url, secure, socketPath, proxy } = route;
    const { host, port } = proxy ?? addressOf(url);
    const handle = new Handle({
      connect: socketPath === undefined ? { host, port } : { path: socketPath },
      ...(secure && !proxy ? { tls: 'connect', tlsOptions: tlsOptionsFor(route) } : {}),
      connectTimeout: Math.min(timeout || Infinity, MAX_CONNECT_TIMEOUT),
      timeout,
      // A request sees an error or the end through its pending read, so these callbacks matter only while idle.
      onError: this.endIfIdle,
      onEof: this.endIfIdle,
    });
    this.current = { handle, route, inactivity: new InactivityTimeout(handle), lastRequestAt: now() };
    if (secure && proxy) yield* this.tunnel(route, proxy);
  }

  /** Reads the next head that is not an interim one. */
  *readHead(parser: HeadParser): Steps<ResponseHead> {
    for (;;) {
      const head = yield* this.read(parser.reader);
      if (!head) throw this.truncatedError(parser.started ? "in the response's head" : 'before any response');
      if (!isInterim(head)) return head;
    }
  }

  /** Reads one frame. Returns undefined if the stream ends first. */
  *read<T>(reader: Reader<T>): Steps<T | undefined> {
    const { handle } = this;
    try {
      return (yield* handle.next(reader)).value;
    } catch (error) {
      if (hasCode(error, 'EPIPE') && handle.readBuffer.ended) return undefined;
      throw error;
    }
  }

  truncatedError(where: string): AnyEventError {
    const route = this.current?.route;
    const peer = `${route?.socketPath ?? route?.url.host}${route?.proxy ? ' through the proxy' : ''}`;
    return new AnyEventError('EPIPE', `the connection to ${peer} ended ${where}`, { fatal: true });
  }

  /** Makes the connection idle. Any input, the end of input, `idleTimeout` or `keepAliveTime` then closes it. */
  park(idleTimeout: number): void {
    const { handle } = this;
    const limit = Math.min(idleTimeout, this.keepAliveTime);
    this.idleUntil = now() + limit;
    this.inactivity.restart(limit);
    handle.onRead = this.endIfIdle;
    handle.unref();
  }

  unpark(): void {
    const { handle } = this;
    handle.onRead = undefined;
    handle.ref();
    // The idle timeout cannot have fired if the loop was not running meanwhile.
    if (now() > (this.idleUntil ?? Infinity)) this.destroy();
    this.idleUntil = undefined;
  }

  /** Gives up ownership of the open Handle, so that an upload can finish on it. */
  detach(): Handle {
    const { handle } = this;
    this.current = undefined;
    return handle;
  }

  destroy(): void {
    this.current?.handle.destroy();
    this.current = undefined;
  }

  private get active(): OpenConnection {
    if (!this.current) throw new AnyEventError('ECANCELED', 'the connection was closed');
    return this.current;
  }

  private *tunnel(route: Route, proxy: ProxyServer): Steps<void> {
    const { url } = route;
    this.handle.pushWrite(toLatin1(formatConnect(url, proxy)));
    const { status, reason } = yield* this.readHead(new HeadParser());
    if (status < 200 || status > 299) {
      const refusal = `refused a tunnel to ${url.host}: ${status} ${quote(reason)}`;
      throw new AnyEventError('ECONNREFUSED', `the proxy ${formatHostPort(proxy.host, proxy.port)} ${refusal}`);
    }
    yield* this.handle.startTls('connect', tlsOptionsFor(route));
  }

  private readonly endIfIdle = (): void => {
    if (this.idleUntil !== undefined) this.owner.forget(this);
  };
}
