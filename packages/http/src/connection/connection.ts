import { AnyEventError, formatHostPort, Handle, now, type Reader, type Wait } from '@anyevent/core';
import { quote, toLatin1 } from '../bytes.js';
import { hasCode } from '../errors.js';
import { formatConnect } from '../request/format.js';
import { type Head, HeadParser, isInterim } from '../response/head.js';
import { addressOf } from '../url.js';
import { Inactivity } from './inactivity.js';
import { isClean, isStillOpen } from './liveness.js';
import type { ProxyServer } from './proxy.js';
import { isSameRoute, type Route, tlsOptionsFor } from './route.js';

/** The body of a coroutine, or a part of one. */
export type Steps<T> = Generator<Wait, T, unknown>;

const MAX_CONNECT_TIMEOUT = 30_000;
/** A connection whose last request went out less than this many ms ago is reused without a look at it first. */
const RECENTLY = 5;

/** What a connection needs of its pool. */
export interface Owner {
  release(connection: Connection): void;
  /** An idle connection has ended. */
  forget(connection: Connection): void;
}

interface Link {
  readonly handle: Handle;
  readonly route: Route;
  readonly inactivity: Inactivity;
  /** When it was given its last request. The server answered that, so it was open then. */
  askedAt: number;
}

/** One of the `maxPerHost` places in a pool. A request keeps its place even if it has to open a new Handle in it. */
export class Connection {
  readonly owner: Owner;
  /** How long the server will wait for the next request, by its last response. */
  keepAliveTime = Infinity;
  private current: Link | undefined;
  /** While it is idle: when it expires. */
  private idleUntil: number | undefined;

  constructor(owner: Owner) {
    this.owner = owner;
  }

  /** Only between `open` and `destroy`, as is `inactivity`. */
  get handle(): Handle {
    return this.link.handle;
  }

  get inactivity(): Inactivity {
    return this.link.inactivity;
  }

  /** Whether it is open, with nothing left over from its last request. */
  get clean(): boolean {
    return this.current !== undefined && isClean(this.current.handle);
  }

  /** Whether the end of its `withBackend` scope, or a simulated crash, destroyed it, and so nobody will release it. */
  get abandoned(): boolean {
    const handle = this.current?.handle;
    return handle?.destroyed === true && handle.error === undefined;
  }

  serves(route: Route): boolean {
    return this.current !== undefined && this.clean && isSameRoute(this.current.route, route);
  }

  /** Makes the open Handle ready for a request. False if there is none for `route`, or the server has closed it. */
  *reuse(route: Route, timeout: number): Steps<boolean> {
    if (!this.serves(route)) return false;
    const { link } = this;
    const time = now();
    const recent = time - link.askedAt < RECENTLY;
    link.askedAt = time;
    if (!recent) {
      link.inactivity.restart(0);
      if (!(yield* isStillOpen(link.handle))) return false;
    }
    link.inactivity.restart(timeout);
    return true;
  }

  /** Makes a new Handle, which takes writes at once. It waits only for a tunnel. */
  *open(route: Route, timeout: number): Steps<void> {
    this.destroy();
    const { url, secure, socketPath, proxy } = route;
    const { host, port } = proxy ?? addressOf(url);
    const handle = new Handle({
      connect: socketPath === undefined ? { host, port } : { path: socketPath },
      ...(secure && !proxy ? { tls: 'connect', tlsOptions: tlsOptionsFor(route) } : {}),
      connectTimeout: Math.min(timeout || Infinity, MAX_CONNECT_TIMEOUT),
      timeout,
      // A request learns of an error or the end from its pending read, so these matter only while it is idle.
      onError: this.endIfIdle,
      onEof: this.endIfIdle,
    });
    this.current = { handle, route, inactivity: new Inactivity(handle), askedAt: now() };
    if (secure && proxy) yield* this.tunnel(route, proxy);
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
    const peer = `${route?.socketPath ?? route?.url.host}${route?.proxy ? ' through the proxy' : ''}`;
    return new AnyEventError('EPIPE', `the connection to ${peer} ended ${where}`, { fatal: true });
  }

  /** Waits for the next request. Any input, the end of input, `idleTimeout` or `keepAliveTime` ends it. */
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
    // Its timeout cannot have fired if the loop stood still meanwhile.
    if (now() > (this.idleUntil ?? Infinity)) this.destroy();
    this.idleUntil = undefined;
  }

  /** Gives the Handle away, open, for the rest of an upload. */
  detach(): Handle {
    const { handle } = this;
    this.current = undefined;
    return handle;
  }

  destroy(): void {
    this.current?.handle.destroy();
    this.current = undefined;
  }

  private get link(): Link {
    if (!this.current) throw new AnyEventError('ECANCELED', 'the connection was given up');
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
