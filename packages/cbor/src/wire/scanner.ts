import { AnyEventError } from '@anyevent/core';
import {
  ARRAY,
  argumentAt,
  BREAK,
  BYTES,
  headLength,
  INDEFINITE,
  MAP,
  nameOfMajor,
  SIMPLE,
  TAG,
  TEXT,
} from './head.js';

/** The deepest nesting of arrays, maps and tags. */
export const MAX_DEPTH = 512;

/**
 * The most arrays, maps, tags and byte strings in one item. Each can take one byte on the wire and two hundred on the
 * heap, so a limit on bytes alone would let a peer exhaust the memory.
 */
export const MAX_OBJECTS = 2 ** 22;

/** The most entries in one map. From 2^23 properties on, V8 renumbers them all for each new one. */
const MAX_ENTRIES = 2 ** 22;

// What an open item of indefinite length expects next. An item of definite length has a positive count instead.
const ELEMENTS = -1;
const KEY = -2;
const VALUE = -3;
const BYTE_CHUNKS = -4;
const TEXT_CHUNKS = -5;

export interface SizeLimit {
  /** Throws if an item of this many bytes would be too long. */
  expect(length: number): void;
}

/**
 * Finds where one item ends, and checks that it is well-formed and within the limits. It builds no value, and resumes
 * where it stopped, so each head is examined once however the bytes arrive.
 */
export class Scanner {
  /** The offset of the next head. It lies beyond the available bytes while a string's body is arriving. */
  private at = 0;
  private objects = 0;
  /** The number of keys so far in each open map of indefinite length, by depth. */
  private readonly entries: number[] = [];
  /** What each open item still expects, outermost first. The first entry is the frame, which expects one item. */
  private readonly open: number[] = [1];

  /** Returns the item's length, or undefined if the item is incomplete. Every error that it throws is fatal. */
  scan(bytes: Uint8Array, limit: SizeLimit): number | undefined {
    while (this.open.length > 0) {
      const start = this.at;
      if (start >= bytes.length) return undefined;
      const initial = bytes[start] as number;
      const end = start + headLength(initial);
      if (end > bytes.length) return undefined;
      // The limit is checked first, so that the error does not depend on how the bytes were split.
      limit.expect(end);
      this.at = end;
      if (initial === BREAK) this.endIndefinite();
      else this.begin(initial, argumentAt(bytes, start), limit);
    }
    return this.at <= bytes.length ? this.at : undefined;
  }

  private get innermost(): number {
    return this.open[this.open.length - 1] as number;
  }

  private begin(initial: number, argument: number, limit: SizeLimit): void {
    const major = initial >> 5;
    const info = initial & 31;
    if (this.innermost <= BYTE_CHUNKS) {
      const expected = this.innermost === BYTE_CHUNKS ? BYTES : TEXT;
      if (major !== expected || info > 27) {
        throw this.malformed(
          `a break or ${nameOfMajor(expected)} of definite length`,
          initial,
          this.at - headLength(initial),
        );
      }
      this.skip(argument, limit);
    } else if (info === INDEFINITE && major >= BYTES && major <= MAP) {
      this.beginIndefinite(major);
    } else if (info > 27) {
      throw this.malformed('the first byte of an item', initial);
    } else if (major === ARRAY || major === MAP || major === TAG) {
      const items = major === TAG ? 1 : major === MAP ? argument * 2 : argument;
      limit.expect(this.at + items);
      if (major === MAP) checkEntries(argument);
      this.countObject();
      this.descend(items);
    } else {
      if (major === SIMPLE && info === 24 && argument < 32) throw this.malformed('a simple value from 32 up', argument);
      if (major === BYTES || major === TEXT) this.skip(argument, limit);
      if (major === BYTES) this.countObject();
      this.endItem();
    }
  }

  private beginIndefinite(major: number): void {
    if (major !== TEXT) this.countObject();
    if (major === ARRAY || major === MAP) this.descend(major === ARRAY ? ELEMENTS : KEY);
    else this.open.push(major === BYTES ? BYTE_CHUNKS : TEXT_CHUNKS);
    this.entries[this.open.length] = 0;
  }

  private endIndefinite(): void {
    if (this.innermost > 0 || this.innermost === VALUE) throw this.malformed('an item', BREAK);
    this.open.pop();
    this.endItem();
  }

  private descend(waitsFor: number): void {
    if (this.open.length > MAX_DEPTH) {
      throw new AnyEventError('EBADMSG', `a CBOR item is nested deeper than ${MAX_DEPTH} levels`, { fatal: true });
    }
    if (waitsFor === 0) this.endItem();
    else this.open.push(waitsFor);
  }

  /** Counts a finished item towards its parent, which may finish the parent in turn. */
  private endItem(): void {
    const { open } = this;
    while (open.length > 0 && this.innermost === 1) open.pop();
    if (open.length === 0) return;
    const waitsFor = this.innermost;
    if (waitsFor === KEY) this.countEntry();
    if (waitsFor !== ELEMENTS)
      open[open.length - 1] = waitsFor === KEY ? VALUE : waitsFor === VALUE ? KEY : waitsFor - 1;
  }

  private skip(length: number, limit: SizeLimit): void {
    this.at += length;
    limit.expect(this.at);
  }

  private countObject(): void {
    if (++this.objects > MAX_OBJECTS) throw tooMany(`${MAX_OBJECTS} arrays, maps, tags and byte strings`);
  }

  private countEntry(): void {
    const depth = this.open.length;
    this.entries[depth] = checkEntries((this.entries[depth] as number) + 1);
  }

  private malformed(expected: string, byte: number, offset = this.at - 1): AnyEventError {
    const got = `0x${byte.toString(16).padStart(2, '0')}`;
    const message = `malformed CBOR: expected ${expected}, got ${got} at offset ${offset}`;
    return new AnyEventError('EBADMSG', message, { fatal: true });
  }
}

function checkEntries(count: number): number {
  if (count > MAX_ENTRIES) throw tooMany(`${MAX_ENTRIES} entries in one map`);
  return count;
}

function tooMany(what: string): AnyEventError {
  return new AnyEventError('ENOSPC', `a CBOR item has more than ${what}`, { fatal: true });
}
