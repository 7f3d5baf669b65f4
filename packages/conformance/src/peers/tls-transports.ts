// The transports that can use TLS. All take the same options, and must treat them in the same way.
import {
  type AnyEventError,
  type ByteStream,
  type Capability,
  type Handle,
  httpServer,
  line,
  type MessageSocket,
  type TlsOptions,
  webSocket,
  wsConnect,
  wsServer,
} from '@anyevent/core';
import type { CheckContext } from '../harness/context.js';
import { tlsModes } from './secure-pair.js';

type Failure = AnyEventError | undefined;

/** A server that uses one options object for all connections. */
export interface SecureServer {
  /** Connects with these options, and exchanges a line. Returns the error, if any. */
  connect(options: TlsOptions): Promise<Failure>;
  /** The lines that have reached either side. */
  readonly passed: string[];
}

export interface TlsTransport {
  name: string;
  needs: Capability[];
  serve(ctx: CheckContext, options: TlsOptions): Promise<SecureServer>;
}

/** Writes at once, so that a line is waiting to pass during the handshake. */
async function exchange(handle: Handle, text: string, passed: string[]): Promise<Failure> {
  try {
    handle.pushWrite(line(), text);
    passed.push(await handle.read(line()));
    return undefined;
  } catch (error) {
    return error as AnyEventError;
  } finally {
    await handle.close().catch(() => {});
  }
}

/** ENOTSUP means that the backend lacks an option, and not that the peer refused, so it is thrown. */
function outcome(...errors: Failure[]): Failure {
  const unsupported = errors.find((error) => error?.code === 'ENOTSUP');
  if (unsupported) throw unsupported;
  return errors.find((error) => error?.code === 'EPROTO') ?? errors.find(Boolean);
}

export const tlsTransports: TlsTransport[] = [
  ...tlsModes.map(
    (mode): TlsTransport => ({
      name: mode.name,
      needs: mode.needs,
      async serve(ctx, serverOptions): Promise<SecureServer> {
        // The object is changed in place, because contexts and sessions are cached by its identity.
        const adapt = (options: TlsOptions): TlsOptions => Object.assign(options, mode.options);
        const passed: string[] = [];
        const exchangeOn = (stream: ByteStream, role: 'connect' | 'accept', options: TlsOptions): Promise<Failure> =>
          exchange(ctx.handle({ stream, tls: role, tlsOptions: adapt(options), onError: () => {} }), role, passed);
        return {
          passed,
          async connect(options): Promise<Failure> {
            const [near, far] = await mode.open(ctx);
            return outcome(
              ...(await Promise.all([exchangeOn(near, 'connect', options), exchangeOn(far, 'accept', serverOptions)])),
            );
          },
        };
      },
    }),
  ),
  {
    name: 'wss',
    needs: ['ws-client', 'ws-server', 'tls'],
    async serve(ctx, serverOptions): Promise<SecureServer> {
      const passed: string[] = [];
      const served: Promise<unknown>[] = [];
      const exchangeOn = (stream: ByteStream, text: string): Promise<Failure> =>
        exchange(ctx.handle({ stream, onError: () => {} }), text, passed);
      const { address } = ctx.own(
        await wsServer({ tlsOptions: serverOptions }, (stream) => served.push(exchangeOn(stream, 'accept'))),
      );
      return {
        passed,
        async connect(tlsOptions): Promise<Failure> {
          const connecting = wsConnect(`wss://127.0.0.1:${address.port}/`, { tlsOptions });
          const error = await connecting.then(
            (stream) => exchangeOn(stream, 'connect'),
            (failure: AnyEventError) => failure,
          );
          await Promise.all(served);
          return outcome(error);
        },
      };
    },
  },
  {
    name: 'https',
    needs: ['ws-messages', 'http-server', 'tls'],
    async serve(ctx, serverOptions): Promise<SecureServer> {
      const passed: string[] = [];
      const served: Promise<unknown>[] = [];
      const exchangeOn = async (socket: MessageSocket, text: string): Promise<undefined> => {
        socket.send(text);
        passed.push(String((await socket.next()).value));
        await socket.close();
      };
      const { address } = ctx.own(
        await httpServer({ tlsOptions: serverOptions }, () => ({
          webSocket: (socket) => served.push(exchangeOn(socket, 'accept')),
        })),
      );
      return {
        passed,
        async connect(tlsOptions): Promise<Failure> {
          const error = await webSocket(`wss://127.0.0.1:${address.port}/`, { tlsOptions })
            .then((socket) => exchangeOn(socket, 'connect'))
            .catch((failure: AnyEventError) => failure);
          await Promise.all(served);
          return outcome(error);
        },
      };
    },
  },
];
