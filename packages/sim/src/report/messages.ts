// The network splits writes into fragments. This file joins them into the messages that a program meant to send.
import { KEPT_BYTES, type StoredFragment } from '../trace/payloads.js';
import { carriesTls, type Trace, type TraceEvent } from '../trace/trace.js';
import { detectHttp } from './protocols/http.js';
import { detectPostgres } from './protocols/postgres.js';
import type { Protocol } from './protocols/protocol.js';
import { detectRedis } from './protocols/redis.js';

const DETECTORS = [detectHttp, detectPostgres, detectRedis];
/** Writes that arrive further apart than this many milliseconds stay separate, so a stream keeps its timing. */
const MAX_GAP = 100;

export interface Message {
  /** The events with which the message began and finished arriving. */
  readonly first: TraceEvent;
  last: TraceEvent;
  /** Up to the first 4 KiB, with one character for each byte. */
  bytes: string;
  /** The number of bytes that arrived. */
  size: number;
  /** The number of bytes that were sent but did not arrive. */
  missing: number;
  fragments: number;
  /** One line for a known protocol, with one character for each byte. */
  summary?: string | undefined;
  /** Whether the payload was dropped to bound memory, so that `bytes` is only the event's preview. */
  readonly dropped?: boolean;
}

/** Returns the messages of a trace, each under the event that brought its last bytes. */
export function messagesOf(trace: Trace): Map<TraceEvent, Message[]> {
  const byLastEvent = new Map<TraceEvent, Message[]>();
  for (const writes of writesByConnection(trace).values()) {
    for (const message of joinWrites(writes)) append(byLastEvent, message.last, message);
  }
  return byLastEvent;
}

function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

const senderOf = ({ connection, from, fromPort }: TraceEvent): string => `${connection} ${from} ${fromPort}`;

/** Joins fragments into writes. Datagrams are listed under the key undefined. */
function writesByConnection(trace: Trace): Map<number | undefined, Message[]> {
  const stored = trace.payloads.read();
  const writes = new Map<number | undefined, Message[]>();
  const unfinished = new Map<string, Message>();
  for (const event of trace.events) {
    const { size, connection, text = '' } = event;
    if (size === undefined) continue;
    const empty = { first: event, last: event, bytes: '', size: 0, missing: 0, fragments: 0 };
    const sender = senderOf(event);
    const fragments = stored.get(event);
    if (!fragments) {
      // The rest of the previous write may be in this payload, so it does not count as missing.
      const previous = unfinished.get(sender);
      if (previous) previous.missing = 0;
      unfinished.delete(sender);
      append(writes, connection, { ...empty, bytes: text, size, fragments: 1, dropped: true });
    }
    for (const fragment of fragments ?? []) {
      const write = (fragment.offset > 0 && unfinished.get(sender)) || { ...empty };
      if (write.fragments === 0) append(writes, connection, write);
      addFragment(write, fragment, event);
      unfinished.set(sender, write);
    }
  }
  return writes;
}

function addFragment(write: Message, { bytes, size, offset, total }: StoredFragment, event: TraceEvent): void {
  if (!carriesTls(event)) write.bytes += Reflect.apply(String.fromCharCode, undefined, bytes);
  write.last = event;
  write.size += size;
  write.missing = total - offset - size;
  write.fragments++;
}

/** Joins and summarises the writes of one connection, if its protocol is known. */
function joinWrites(writes: Message[]): Message[] {
  const detected = detect(writes);
  if (!detected) return writes;
  const { protocol, client } = detected;
  const isFromClient = ({ first }: Message): boolean => senderOf(first) === client;
  const continues = (message: Message, next: Message): boolean =>
    isFromClient(message) === isFromClient(next) &&
    !message.dropped &&
    !next.dropped &&
    message.size < KEPT_BYTES &&
    next.first.at - message.last.at <= MAX_GAP &&
    protocol.continues(message.bytes, next.bytes, isFromClient(next));

  const messages: Message[] = [];
  for (const write of writes) {
    const message = messages.at(-1);
    if (message && continues(message, write)) extend(message, write);
    else messages.push(write);
  }
  for (const message of messages) {
    if (!message.dropped) message.summary = protocol.summarise(message.bytes, isFromClient(message));
  }
  return messages;
}

function detect(writes: readonly Message[]): { protocol: Protocol; client: string } | undefined {
  for (const { first, bytes } of writes) {
    if (first.connection === undefined) return undefined;
    for (const detector of DETECTORS) {
      const protocol = detector(bytes);
      if (protocol) return { protocol, client: senderOf(first) };
    }
  }
  return undefined;
}

function extend(message: Message, write: Message): void {
  message.bytes = (message.bytes + write.bytes).slice(0, KEPT_BYTES);
  message.last = write.last;
  message.size += write.size;
  message.missing = write.missing;
  message.fragments += write.fragments;
}
