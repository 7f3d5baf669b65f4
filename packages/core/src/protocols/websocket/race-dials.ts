import { Connector } from '../../io/index.js';
import type {
  Backend,
  Cancel,
  Dialed,
  InetAddress,
  Loop,
  Reply,
  TcpHooks,
  WsClientHooks,
} from '../../runtime/index.js';
import { Stream } from '../../runtime/index.js';

/** Races the addresses of a host as `tcpConnect` does, with a WebSocket client's `dial` in the place of TCP's hook. */
export function raceDials(
  backend: Backend,
  to: InetAddress,
  dial: NonNullable<WsClientHooks['dial']>,
  reply: Reply<Dialed>,
): Cancel {
  const connect: TcpHooks['connect'] = ({ host, port }, attempt) =>
    dial(
      { host, port },
      {
        resolve: (dialed) => attempt.resolve(new DialedStream(backend.loop, dialed)),
        reject: (error) => attempt.reject(error),
      },
    );
  const dialing: Backend = {
    ...backend,
    capabilities: new Set(['tcp', 'dns']),
    hooks: { dns: backend.hooks.dns, tcp: { connect } as TcpHooks },
  };
  const race = new Connector(dialing, to, { connectTimeout: 0 }).connect();
  race.whenDone(
    (winner) => reply.resolve((winner as DialedStream).dialed),
    (error) => reply.reject(error),
  );
  return () => race.stop();
}

/** Wraps a connection for the Connector, which races streams. The wrapper carries no bytes, and can only be closed. */
class DialedStream extends Stream {
  readonly kind = 'socket';
  readonly dialed: Dialed;
  protected readonly hasRoom = false;

  constructor(loop: Loop, dialed: Dialed) {
    super(loop);
    this.dialed = dialed;
  }

  protected send(): number {
    return 0;
  }

  protected sendEnd(): void {}

  protected release(): void {
    this.dialed.close();
  }
}
