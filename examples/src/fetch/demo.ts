import { all, type ByteStream, type Future, Handle, regex, taskGroup, tcpServer, timer } from '@anyevent/core';
import { fetchAll, type Settings } from './fetch-all.js';

const SERVICES = [
  { name: 'orders', delay: 300, size: 48_000 },
  { name: 'prices', delay: 100, size: 1200 },
  { name: 'stock', delay: 400, size: 250_000 },
  { name: 'users', delay: 200, size: 9600 },
];

/** Starts the slow services on the current backend, and fetches them on that same loop. */
export function demo(settings: Settings): Future<boolean> {
  // The group's signal stops the services, however the group ends.
  return taskGroup(function* ({ signal }) {
    const servers = yield* all(
      SERVICES.map((service) => tcpServer({ signal }, (stream) => answerSlowly(stream, service))),
    );
    const urls = servers.map(({ address }, index) => `http://${address.host}:${address.port}/${SERVICES[index]?.name}`);
    // A proxy named in the environment could not reach this machine's loopback.
    return yield* fetchAll(urls, { ...settings, proxy: false });
  });
}

function answerSlowly(stream: ByteStream, { delay, size }: { delay: number; size: number }): void {
  // A client that gives up resets its connection, and the service ignores that error.
  const client = new Handle({ stream, onError: (): void => {} });
  client.pushRead(regex(/\r\n\r\n/), () => {
    timer(delay, () => {
      client.pushWrite(`HTTP/1.1 200 OK\r\nContent-Length: ${size}\r\nConnection: close\r\n\r\n${'.'.repeat(size)}`);
      client[Symbol.dispose]();
    });
  });
}
