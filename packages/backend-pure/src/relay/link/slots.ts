import { SIMPLE_MESSAGES } from '../protocol.js';

export type Message = [id: number, name: string, value: unknown];

/** A power of two, so that a serial number may wrap. */
export const SLOT_COUNT = 128;
const SLOT_BYTES = 4096;

// A slot starts with these doubles, and the message's bytes follow.
const [SERIAL, ID, NAME, NUMBER, LENGTH] = [0, 1, 2, 3, 4];
const HEADER_BYTES = 5 * 8;

/** A ring of small messages in shared memory. It does no locking: the Channel decides when a slot may be used. */
export class Slots {
  static readonly byteLength = SLOT_COUNT * SLOT_BYTES;

  private readonly doubles: Float64Array;
  private readonly bytes: Uint8Array;

  constructor(memory: SharedArrayBuffer, offset: number) {
    this.doubles = new Float64Array(memory, offset);
    this.bytes = new Uint8Array(memory, offset);
  }

  /** Returns false if the message does not fit in a slot. */
  put(serial: number, id: number, name: string, value: unknown): boolean {
    const nameIndex = SIMPLE_MESSAGES.indexOf(name);
    const payload = value instanceof Uint8Array ? value : undefined;
    if (nameIndex < 0 || (payload && payload.length > SLOT_BYTES - HEADER_BYTES)) return false;
    const start = startOf(serial);
    const header = start / 8;
    this.doubles[header + SERIAL] = serial;
    this.doubles[header + ID] = id;
    this.doubles[header + NAME] = nameIndex;
    this.doubles[header + NUMBER] = typeof value === 'number' ? value : Number.NaN;
    this.doubles[header + LENGTH] = payload ? payload.length : -1;
    if (payload) this.bytes.set(payload, start + HEADER_BYTES);
    return true;
  }

  /** Returns undefined if that message is not in a slot. Its bytes are copied into ordinary memory. */
  get(serial: number): Message | undefined {
    const start = startOf(serial);
    const field = (index: number): number => this.doubles[start / 8 + index] as number;
    if (field(SERIAL) !== serial) return undefined;
    const from = start + HEADER_BYTES;
    const number = Number.isNaN(field(NUMBER)) ? undefined : field(NUMBER);
    const value = field(LENGTH) < 0 ? number : this.bytes.slice(from, from + field(LENGTH));
    return [field(ID), SIMPLE_MESSAGES[field(NAME)] as string, value];
  }
}

function startOf(serial: number): number {
  return (serial & (SLOT_COUNT - 1)) * SLOT_BYTES;
}
