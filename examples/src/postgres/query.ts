// The wire format of one query: the request, the reply, and their values.
import { AnyEventError, sequence } from '@anyevent/core';
import { PostgresError } from './error.js';
import {
  cString,
  encode,
  Fields,
  i32,
  join,
  list,
  type Message,
  malformed,
  message,
  sized,
  toBytes,
  toText,
  u16,
} from './wire.js';

export type Value = null | boolean | number | bigint | string | Uint8Array;
export type Parameter = Value | Date;

export interface Result {
  /** The command tag, such as 'INSERT 0 3'. */
  command: string;
  columns: string[];
  rows: Value[][];
}

const MAX_PARAMETERS = 65_535;
const BYTEA = 17;
const UNNAMED = cString('');

/** Ends a request. The server answers it when it is ready for the next, also after an error. */
export const SYNC = encode('S');

/** The parameters travel apart from the statement, so nothing in them can become SQL. Throws if one cannot be sent. */
export function encodeQuery(sql: string, parameters: readonly Parameter[]): Uint8Array {
  if (!Array.isArray(parameters)) throw new TypeError('parameters must be an array');
  if (parameters.length > MAX_PARAMETERS) throw new RangeError(`a query takes ${MAX_PARAMETERS} parameters at most`);
  const values = Array.from(parameters, (value, index) => sized(encodeValue(value, `$${index + 1}`)));
  // Bytes are sent unchanged. Other values are sent as text, and the server infers their type.
  const types = parameters.map((value) => i32(value instanceof Uint8Array ? BYTEA : 0));
  const formats = parameters.map((value) => u16(value instanceof Uint8Array ? 1 : 0));
  return join([
    encode('P', UNNAMED, cString(sql, 'sql'), list(types)), // Parse
    encode('B', UNNAMED, UNNAMED, list(formats), list(values), list([])), // Bind
    encode('D', toBytes('P'), UNNAMED), // Describe
    encode('E', UNNAMED, i32(0)), // Execute
    SYNC,
  ]);
}

function encodeValue(value: Parameter, name: string): Uint8Array | null {
  if (value === null || value instanceof Uint8Array) return value;
  if (typeof value === 'string' && value.isWellFormed()) return toBytes(value);
  if (['boolean', 'number', 'bigint'].includes(typeof value)) return toBytes(Object.is(value, -0) ? '-0' : `${value}`);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return toBytes(value.toISOString());
  throw new TypeError(`${name} must be null, a boolean, a number, a bigint, bytes, a valid Date or well-formed text`);
}

/** A notice, a notification and a changed setting can come at any time. This client ignores them. */
export const isAsync = ({ type }: Message): boolean => 'NAS'.includes(type);

export interface Reply {
  messages: Message[];
  error: PostgresError | undefined;
  /** Whether the session is still there, and outside a transaction. */
  idle: boolean;
}

/** Reads all messages for one request as one frame, so that the Handle's read queue pairs replies with requests. */
export const reply = sequence(function* () {
  const whole: Reply = { messages: [], error: undefined, idle: false };
  for (;;) {
    const next = yield* message;
    if (next.type === 'Z') return { ...whole, idle: toText(next.body) === 'I' };
    if (next.type === 'G' || next.type === 'H') throw new AnyEventError('ENOTSUP', 'this client cannot stream a COPY');
    if (next.type === 'E') whole.error = new PostgresError(next.body);
    else if (!isAsync(next)) whole.messages.push(next);
    if (whole.error?.fatal) return whole;
  }
});

export function decodeResult(messages: readonly Message[]): Result {
  let columns: Column[] = [];
  let command = '';
  const rows: Value[][] = [];
  for (const { type, body } of messages) {
    const fields = new Fields(body);
    if (type === 'T') columns = fields.list(() => decodeColumn(fields));
    else if (type === 'D') rows.push(fields.list((index) => decodeValue(fields.sized(), columns[index])));
    else if (type === 'C') command = fields.cString();
    // These types are ParseComplete, BindComplete, NoData and EmptyQueryResponse.
    else if (!'12nI'.includes(type)) throw malformed(`a reply has a message of the type ${JSON.stringify(type)}`);
  }
  return { command, columns: columns.map(({ name }) => name), rows };
}

interface Column {
  name: string;
  type: number;
}

function decodeColumn(fields: Fields): Column {
  const name = fields.cString();
  // The fields around the type give the source table, the size and the format.
  return { name, type: fields.bytes(18).readUInt32BE(6) };
}

/** Decoders by type OID. Other types stay text, so that a numeric or a timestamp loses no digits. */
const DECODERS = new Map<number, (text: string) => Value>([
  [16, (text) => text === 't'], // boolean
  [BYTEA, decodeBytes],
  [20, BigInt], // bigint
  [21, Number], // smallint
  [23, Number], // integer
  [700, Number], // real
  [701, Number], // double precision
]);

function decodeValue(bytes: Uint8Array | null, column: Column | undefined): Value {
  if (!column) throw malformed('a row has more values than columns');
  return bytes && (DECODERS.get(column.type) ?? String)(toText(bytes));
}

function decodeBytes(text: string): Uint8Array {
  if (!text.startsWith('\\x')) throw new AnyEventError('ENOTSUP', "the server's bytea_output must be hex");
  return new Uint8Array(Buffer.from(text.slice(2), 'hex'));
}
