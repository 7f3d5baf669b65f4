// Helpers for the scripts that confirm a bug on real sockets.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';

export const HOST = '127.0.0.1';

/** Listens on a free loopback port and returns it. The listener does not keep the process alive. */
export async function listen(server: Server): Promise<number> {
  await once(server.listen(0, HOST).unref(), 'listening');
  return (server.address() as AddressInfo).port;
}

/**
 * Starts a TCP relay to `port` and returns the relay's own port. The client's bytes pass through unchanged, and
 * `forward` decides how the server's bytes reach the client.
 */
export function relay(port: number, forward: (server: Socket, client: Socket) => void): Promise<number> {
  return listen(
    createServer({ noDelay: true }, (client) => {
      const server = connect(port, HOST);
      client.on('error', () => {}).on('close', () => server.destroy());
      server.on('error', () => {}).on('close', () => client.end());
      client.pipe(server);
      forward(server, client);
    }),
  );
}
