// Just enough of a PostgreSQL server for the example to talk to. It knows the statements in `execute`, and no SQL.
import {
  allSettled,
  coroutine,
  type Future,
  Handle,
  type ListenOptions,
  type Server,
  sleep,
  type TlsOptions,
  tcpServer,
} from '@anyevent/core';
import { createNonce, MECHANISM, proofs } from './scram.js';
import { AUTH } from './session.js';
import {
  cString,
  encode,
  Fields,
  i32,
  join,
  list,
  message,
  packet,
  REQUEST_CODE,
  type Steps,
  sized,
  toBytes,
  toText,
} from './wire.js';

export interface StandInOptions {
  /** The password of every user. */
  password: string;
  tls?: TlsOptions | undefined;
  listen?: ListenOptions;
}

export function standIn({ password, tls, listen = {} }: StandInOptions): Future<Server> {
  /** The running `pg_sleep` of each session, by the session's id, which is also its cancel key. */
  const sleeps = new Map<number, Future<void>>();
  let sessions = 0;

  function* serve(handle: Handle): Steps<void> {
    const opening = new Fields(yield* handle.read(packet));
    const code = opening.i32();
    if (code === REQUEST_CODE.tls) {
      handle.pushWrite(tls ? 'S' : 'N');
      if (tls) yield* handle.startTls('accept', tls);
      yield* serve(handle);
    } else if (code === REQUEST_CODE.cancel) {
      sleeps.get(opening.i32())?.cancel();
    } else if (yield* logIn(handle, password)) {
      yield* answerQueries(handle, ++sessions, sleeps);
    }
  }

  return tcpServer(listen, (stream) =>
    coroutine(function* () {
      using handle = new Handle({ stream, onError: (): void => {} });
      try {
        yield* serve(handle);
      } catch (error) {
        // A client may leave at any point.
        if (error !== handle.error) throw error;
      }
    }),
  );
}

function errorResponse(severity: 'ERROR' | 'FATAL', code: string, text: string): Uint8Array {
  return encode('E', ...[`S${severity}`, `V${severity}`, `C${code}`, `M${text}`, ''].map((field) => cString(field)));
}

function* logIn(handle: Handle, password: string): Steps<boolean> {
  handle.pushWrite(encode('R', i32(AUTH.sasl), cString(MECHANISM), cString('')));
  const [, greeting = '', nonce] = /n,,(n=,r=(.*))$/.exec(toText((yield* handle.read(message)).body)) ?? [];
  const salt = createNonce();
  const challenge = `r=${nonce}${createNonce()},s=${salt},i=64`;
  handle.pushWrite(encode('R', i32(AUTH.challenge), toBytes(challenge)));
  const [answer = '', proof] = toText((yield* handle.read(message)).body).split(',p=');
  const { client, server } = proofs(password, salt, 64, [greeting, challenge, answer]);
  if (proof !== client) handle.pushWrite(errorResponse('FATAL', '28P01', 'password authentication failed'));
  else handle.pushWrite(join([encode('R', i32(AUTH.outcome), toBytes(`v=${server}`)), encode('R', i32(AUTH.ok))]));
  return proof === client;
}

function* answerQueries(handle: Handle, id: number, sleeps: Map<number, Future<void>>): Steps<void> {
  let sql = '';
  let parameter: Uint8Array | null = null;
  let status = 'I';

  function* execute(): Steps<Uint8Array> {
    if (sql === 'SELECT $1::text') return oneValue(parameter);
    if (sql === 'SELECT pg_backend_pid()::text') return oneValue(toBytes(`${id}`));
    if (sql === 'BEGIN' || sql === 'COMMIT' || sql === 'ROLLBACK') {
      status = sql === 'BEGIN' ? 'T' : 'I';
      return encode('C', cString(sql));
    }
    if (sql !== 'SELECT pg_sleep($1)')
      return errorResponse('ERROR', '0A000', 'the stand-in does not know this statement');
    const sleeping = sleep(1000 * (Number(parameter && toText(parameter)) || 0));
    sleeps.set(id, sleeping);
    const [{ status: outcome }] = yield* allSettled([sleeping]);
    sleeps.delete(id);
    if (outcome === 'fulfilled') return oneValue(toBytes(''));
    return errorResponse('ERROR', '57014', 'canceling statement due to user request');
  }

  handle.pushWrite(join([encode('K', i32(id), i32(0)), encode('Z', toBytes(status))]));
  for (let next = yield* handle.read(message); next.type !== 'X'; next = yield* handle.read(message)) {
    const fields = new Fields(next.body);
    if (next.type === 'P') {
      fields.cString();
      sql = fields.cString();
    } else if (next.type === 'B') {
      // Two empty names and the formats come first.
      fields.bytes(2);
      fields.list(() => fields.u16());
      parameter = fields.list(() => fields.sized())[0] ?? null;
    } else if (next.type === 'E' && sql === 'SELECT pg_terminate_backend(pg_backend_pid())') {
      handle.pushWrite(errorResponse('FATAL', '57P01', 'terminating connection due to administrator command'));
      return;
    } else if (next.type === 'E') {
      handle.pushWrite(yield* execute());
    } else if (next.type === 'S') {
      handle.pushWrite(encode('Z', toBytes(status)));
    }
  }
}

function oneValue(value: Uint8Array | null): Uint8Array {
  const column = join([cString('text'), new Uint8Array(6), i32(25), new Uint8Array(8)]);
  return join([encode('T', list([column])), encode('D', list([sized(value)])), encode('C', cString('SELECT 1'))]);
}
