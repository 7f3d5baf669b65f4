import type {
  Address,
  Bytes,
  Cancel,
  DatagramSocket,
  InetAddress,
  Listener,
  Reply,
  Stream,
  UdpHooks,
} from '@anyevent/core/backend';
import { type Reports, windowCost } from '../protocol.js';
import { Backlog } from './backlog.js';
import type { Job } from './job.js';

/** This thread receives even while the main thread is busy, so the kernel's queue sets no limit. */
const MAX_WAITING_DATAGRAM_WEIGHT = 1024 * 1024;

const udpSockets = new Map<number, DatagramSocket>();

type Bind<Connection> = (accept: (connection: Connection) => void, reply: Reply<Listener<Address>>) => Cancel;

export function listen(job: Job, bind: Bind<Stream>): Cancel {
  return acceptConnections(job, bind, { share: (stream) => job.share(stream), refuse: (stream) => stream.close(0) });
}

/** Reports each new connection to the main thread, unless too many wait for that thread already. */
export function acceptConnections<Connection>(
  job: Job,
  bind: Bind<Connection>,
  { share, refuse }: { share(connection: Connection): Reports['accepted']; refuse(connection: Connection): void },
): Cancel {
  const backlog = new Backlog();
  const accept = (connection: Connection): void => {
    if (backlog.admit('closing new connections')) job.report('accepted', share(connection));
    else refuse(connection);
  };
  return bind(
    accept,
    job.reply((listener) => {
      job.setEndpoint({ credit: backlog.credit, close: () => listener.close() });
      job.resolve(listener.address);
    }),
  );
}

export function bindUdp(hooks: UdpHooks, at: Parameters<UdpHooks['bind']>[0], job: Job): Cancel {
  let allowance = MAX_WAITING_DATAGRAM_WEIGHT;
  const receive = (bytes: Bytes, from: InetAddress): void => {
    if (allowance <= 0) return;
    allowance -= windowCost(bytes);
    job.report('datagram', { bytes: new Uint8Array(bytes), from });
  };
  return hooks.bind(
    at,
    receive,
    job.reply((socket) => {
      udpSockets.set(job.id, socket);
      job.setEndpoint({
        credit(weight): void {
          allowance += weight;
        },
        close(): void {
          udpSockets.delete(job.id);
          socket.close();
        },
      });
      job.resolve(socket.address);
    }),
  );
}

/** Core sends nothing on a socket that it has closed. */
export function sendUdp({ socket, bytes, to }: { socket: number; bytes: Bytes; to: InetAddress }, job: Job): Cancel {
  return (udpSockets.get(socket) as DatagramSocket).send(bytes, to, job.reply());
}
