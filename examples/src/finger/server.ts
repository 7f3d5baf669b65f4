import { type Future, Handle, line, type Server, tcpServer, timer } from '@anyevent/core';

/** A finger server on loopback that knows `plans` by user name, and takes `delay` to answer. */
export function fingerServer(plans: ReadonlyMap<string, string>, delay: number): Future<Server> {
  return tcpServer({}, (stream) => {
    const handle = new Handle({ stream, timeout: 10_000, maxReadBuffer: 1024 });
    handle.pushRead(line(), (user) => {
      timer(delay, () => {
        handle.pushWrite(`${plans.get(user) ?? 'No such user.'}\r\n`);
        handle.close();
      });
    });
  });
}
