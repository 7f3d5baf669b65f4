// The few parts of PostgreSQL's protocol that the simulator itself needs. Names are latin1 strings, which keeps their bytes.
import { connect } from 'node:net';
import { AnyEventError } from '@anyevent/core/backend';
import type { Filter } from '../definition.js';

export const SUPERUSER = 'postgres';

const VERSION_3 = Buffer.from([0, 3, 0, 0]);
/** Requests for TLS, for GSS encryption and for cancellation have this in place of the major version. */
const SPECIAL_REQUEST = 1234;
/** The server refuses a longer startup message. */
const MAX_STARTUP_LENGTH = 10_000;
const EMPTY = Buffer.alloc(0);

/** The roles and databases that exist after `setup`. */
export interface Catalog {
  readonly users: ReadonlySet<string>;
  readonly databases: ReadonlySet<string>;
}

function withLength(...parts: Buffer[]): Buffer {
  const message = Buffer.concat([Buffer.alloc(4), ...parts]);
  message.writeInt32BE(message.length);
  return message;
}

function startupMessage(version: Buffer, parameters: ReadonlyMap<string, string>): Buffer {
  return withLength(version, Buffer.from(`${[...parameters].flat().join('\0')}\0\0`, 'latin1'));
}

function rewriteLogin(message: Buffer, { users, databases }: Catalog): Buffer {
  const text = message.toString('latin1', 8);
  const pairs = Array.from(text.matchAll(/([^\0]+)\0([^\0]*)\0/gy));
  // The server answers a malformed message with its own error.
  if (`${pairs.map(([pair]) => pair).join('')}\0` !== text) return message;
  const parameters = new Map(pairs.map(([, name = '', value = '']) => [name, value]));
  const user = parameters.get('user') ?? '';
  const database = parameters.get('database') || user;
  parameters.set('user', users.has(user) ? user : SUPERUSER);
  parameters.set('database', databases.has(database) ? database : SUPERUSER);
  return startupMessage(message.subarray(4, 8), parameters);
}

/** Replaces an unknown user or database in a connection's startup message. All other bytes pass unchanged. */
export function loginFilter(catalog: Catalog): Filter {
  let held: Buffer | undefined = EMPTY;
  return (bytes) => {
    if (!held) return bytes;
    held = Buffer.concat([held, bytes]);
    const passed: Buffer[] = [];
    while (held && held.length >= 4) {
      const length: number = held.readInt32BE();
      const isValid = length >= 8 && length <= MAX_STARTUP_LENGTH;
      if (isValid && held.length < length) break;
      if (isValid && held.readUInt16BE(4) === SPECIAL_REQUEST) {
        passed.push(held.subarray(0, length));
        held = held.subarray(length);
      } else {
        passed.push(...(isValid ? [rewriteLogin(held.subarray(0, length), catalog), held.subarray(length)] : [held]));
        held = undefined;
      }
    }
    return Buffer.concat(passed);
  };
}

function serverError(body: Buffer): AnyEventError {
  const fields = new Map(`${body}`.split('\0').map((field) => [field[0], field.slice(1)]));
  const lines = [`setup failed: ${fields.get('M')}`, fields.get('D'), fields.get('H')];
  return new AnyEventError(fields.get('C') ?? 'EPROTO', lines.filter(Boolean).join('\n'));
}

/** Runs `sql` in a session of its own, and returns the first column of all rows. An error has the SQLSTATE as its code. */
export async function query(socketPath: string, sql: string): Promise<string[]> {
  const socket = connect(socketPath);
  const login = startupMessage(VERSION_3, new Map([['user', SUPERUSER]]));
  const terminate = [Buffer.from('X'), withLength()];
  socket.write(Buffer.concat([login, Buffer.from('Q'), withLength(Buffer.from(`${sql}\0`)), ...terminate]));

  const values: string[] = [];
  const transactionStates: string[] = [];
  for (let rest = Buffer.concat(await socket.toArray()); rest.length >= 5; ) {
    const [type, body] = [rest.toString('latin1', 0, 1), rest.subarray(5, 1 + rest.readInt32BE(1))];
    rest = rest.subarray(5 + body.length);
    if (type === 'E') throw serverError(body);
    if (type === 'Z') transactionStates.push(`${body}`);
    if (type === 'D' && body.length >= 6) values.push(body.toString('latin1', 6, 6 + body.readInt32BE(2)));
  }
  // The server reports its state once after the login, and once after the query.
  if (transactionStates.length < 2) throw new AnyEventError('EPIPE', 'setup failed: PostgreSQL closed the connection');
  if (transactionStates[1] !== 'I') throw new AnyEventError('EINVAL', 'setup failed: it left a transaction open');
  return values;
}
