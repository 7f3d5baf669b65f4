// The ways to make a TLS connection. Each takes the same options, and must do the same with them.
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
import type { Trial } from '../harness/trial.js';
import { footings } from './secure-pair.js';

/** One server, which keeps its options object. */
export interface SecureServer {
  /** Connects with these options, and exchanges a line. Gives the failure of that, if any. */
  visit(options: TlsOptions): Promise<AnyEventError | undefined>;
  /** The lines that have reached either side. */
  readonly passed: string[];
}

export interface SecureWay {
  name: string;
  needs: Capability[];
  serve(trial: Trial, options: TlsOptions): Promise<SecureServer>;
}

/** Writes at once, so that a line is waiting to pass during the handshake. */
async function exchange(handle: Handle, text: string, passed: string[]): Promise<AnyEventError | undefined> {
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

/** An option that the backend lacks is no refusal of the peer's, so it is thrown. */
function outcome(...errors: (AnyEventError | undefined)[]): AnyEventError | undefined {
  const lack = errors.find((error) => error?.code === 'ENOTSUP');
  if (lack) throw lack;
  return errors.find((error) => error?.code === 'EPROTO') ?? errors.find(Boolean);
}

export const secureWays: SecureWay[] = [
  ...footings.map(
    (footing): SecureWay => ({
      name: footing.name,
      needs: footing.needs,
      async serve(trial, serverOptions): Promise<SecureServer> {
        // In place, as contexts and sessions go with the object.
        const adapt = (options: TlsOptions): TlsOptions => Object.assign(options, footing.options);
        const passed: string[] = [];
        const speak = (
          stream: ByteStream,
          role: 'connect' | 'accept',
          options: TlsOptions,
        ): ReturnType<typeof exchange> =>
          exchange(trial.handle({ stream, tls: role, tlsOptions: adapt(options), onError: () => {} }), role, passed);
        return {
          passed,
          async visit(options): Promise<AnyEventError | undefined> {
            const [near, far] = await footing.open(trial);
            return outcome(
              ...(await Promise.all([speak(near, 'connect', options), speak(far, 'accept', serverOptions)])),
            );
          },
        };
      },
    }),
  ),
  {
    name: 'wss',
    needs: ['ws-client', 'ws-server', 'tls'],
    async serve(trial, serverOptions): Promise<SecureServer> {
      const passed: string[] = [];
      const served: Promise<unknown>[] = [];
      const speak = (stream: ByteStream, text: string): ReturnType<typeof exchange> =>
        exchange(trial.handle({ stream, onError: () => {} }), text, passed);
      const { address } = trial.own(
        await wsServer({ tlsOptions: serverOptions }, (stream) => served.push(speak(stream, 'accept'))),
      );
      return {
        passed,
        async visit(tlsOptions): Promise<AnyEventError | undefined> {
          const connecting = wsConnect(`wss://127.0.0.1:${address.port}/`, { tlsOptions });
          const error = await connecting.then(
            (stream) => speak(stream, 'connect'),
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
    async serve(trial, serverOptions): Promise<SecureServer> {
      const passed: string[] = [];
      const served: Promise<unknown>[] = [];
      const speak = async (socket: MessageSocket, text: string): Promise<undefined> => {
        socket.send(text);
        passed.push(String((await socket.next()).value));
        await socket.close();
      };
      const { address } = trial.own(
        await httpServer({ tlsOptions: serverOptions }, () => ({
          webSocket: (socket) => served.push(speak(socket, 'accept')),
        })),
      );
      return {
        passed,
        async visit(tlsOptions): Promise<AnyEventError | undefined> {
          const error = await webSocket(`wss://127.0.0.1:${address.port}/`, { tlsOptions })
            .then((socket) => speak(socket, 'connect'))
            .catch((failure: AnyEventError) => failure);
          await Promise.all(served);
          return outcome(error);
        },
      };
    },
  },
];
