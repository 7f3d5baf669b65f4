// The two things that a new socket can ask of the server: to start a session, and to cancel another one's query.
import {
  AnyEventError,
  chunk,
  coroutine,
  type Endpoint,
  type Future,
  Handle,
  rest,
  type TlsOptions,
} from '@anyevent/core';
import { PostgresError } from './error.js';
import { isAsync } from './query.js';
import { MECHANISM, Scram } from './scram.js';
import {
  cString,
  encode,
  Fields,
  i32,
  join,
  type Message,
  malformed,
  message,
  packet,
  REQUEST_CODE,
  type Steps,
  sized,
  toBytes,
  toText,
} from './wire.js';

export interface Login {
  host: string;
  /** Default 5432. */
  port?: number | undefined;
  user: string;
  password?: string | undefined;
  /** The default is the database with the user's name. */
  database?: string | undefined;
  /** TLS and a trusted certificate are required, unless this is false. */
  tls?: TlsOptions | false | undefined;
}

export interface Session {
  /** The connection, logged in and ready for a query. */
  readonly handle: Handle;
  /** Asks the server to stop whatever this session is running. The Future is ready once it has acted. */
  cancel(): Future<void>;
}

/** The steps of authentication, as the server numbers them. */
export const AUTH = { ok: 0, sasl: 10, challenge: 11, outcome: 12 };

export function* openSession({ host, port = 5432, user, password, database = user, tls = {} }: Login): Steps<Session> {
  const settings = Object.entries({ user, database, client_encoding: 'UTF8' });
  const fields = settings.flatMap(([name, value]) => [cString(name), cString(value, name)]);
  const handle = new Handle({ connect: { host, port }, keepAlive: true });
  try {
    if (tls) yield* secure(handle, tls);
    handle.pushWrite(packet, join([i32(REQUEST_CODE.startup), ...fields, cString('')]));
    yield* authenticate(handle, password);
    let key: Uint8Array = new Uint8Array();
    for (let next = yield* receive(handle); next.type !== 'Z'; next = yield* receive(handle)) {
      if (next.type === 'K') key = next.body;
    }
    // A name may stand for several servers, and only this one knows the key.
    const address = handle.stream?.remoteAddress ?? { host, port };
    const sameName = tls && { ...tls, peerName: tls.peerName ?? host };
    return { handle, cancel: () => coroutine(() => sendCancel(address, sameName, key)) };
  } catch (error) {
    handle.destroy();
    throw error;
  }
}

function* sendCancel(connect: Endpoint, tls: TlsOptions | false, key: Uint8Array): Steps<void> {
  const handle = new Handle({ connect });
  try {
    if (tls) yield* secure(handle, tls);
    handle.pushWrite(packet, join([i32(REQUEST_CODE.cancel), key]));
    // There is no reply: the server closes when it is done.
    yield* handle.read(rest());
  } finally {
    handle.destroy();
  }
}

function* secure(handle: Handle, tls: TlsOptions): Steps<void> {
  handle.pushWrite(packet, i32(REQUEST_CODE.tls));
  // An attacker on the path could refuse TLS, so a refusal is no reason to continue in plain text.
  const [answer] = yield* handle.read(chunk(1));
  if (answer !== 'S'.charCodeAt(0)) throw new AnyEventError('ENOTSUP', 'the server does not offer TLS');
  yield* handle.startTls('connect', tls);
}

function* authenticate(handle: Handle, password: string | undefined): Steps<void> {
  const offer = yield* receiveStep(handle);
  if (offer.step === AUTH.ok) return;
  if (offer.step !== AUTH.sasl || !new Fields(offer.data).cStrings().includes(MECHANISM)) {
    throw new AnyEventError('ENOTSUP', `the server asks for a login other than ${MECHANISM}`);
  }
  if (password === undefined) throw new AnyEventError('EACCES', 'the server asks for a password, and none was given');
  const scram = new Scram(password);
  handle.pushWrite(encode('p', cString(MECHANISM), sized(toBytes(scram.greet()))));
  const challenge = yield* receiveStep(handle, AUTH.challenge);
  handle.pushWrite(encode('p', toBytes(scram.answer(toText(challenge.data)))));
  const outcome = yield* receiveStep(handle, AUTH.outcome);
  scram.verify(toText(outcome.data));
  yield* receiveStep(handle, AUTH.ok);
}

function* receiveStep(handle: Handle, wanted?: number): Steps<{ step: number; data: Uint8Array }> {
  const { type, body } = yield* receive(handle);
  const fields = new Fields(body);
  const step = type === 'R' ? fields.i32() : undefined;
  if (step === undefined || step !== (wanted ?? step)) throw malformed('the server skipped a step of the login');
  return { step, data: fields.bytes() };
}

function* receive(handle: Handle): Steps<Message> {
  for (;;) {
    const next = yield* handle.read(message);
    if (next.type === 'E') throw new PostgresError(next.body);
    if (!isAsync(next)) return next;
  }
}
