import { AnyEventError, type Bytes } from '@anyevent/core';
import type { Dialect } from '../wire/dialect.js';
import { ARRAY, BYTES, MAP, NEGATIVE, nameOfMajor, SIMPLE, TAG, TEXT, UNSIGNED } from '../wire/head.js';
import { findRepeat, isArrayIndex } from '../wire/keys.js';
import { bytesToBigInt, littleEndian } from '../wire/numbers.js';
import { RegExpBudget } from '../wire/regexp-budget.js';
import { Tagged } from '../wire/tagged.js';
import * as tags from '../wire/tags.js';
import { Cursor } from './cursor.js';
import { dateFromSeconds, dateFromText } from './dates.js';
import { addProperty, blankError, repeatedKey } from './properties.js';
import { quote } from './quote.js';

/** Decodes an item that the Scanner has validated. Errors are not fatal, because the next frame can be found. */
export function decode(item: Bytes, dialect: Dialect): unknown {
  try {
    // Any key can reveal that a map must be a Map, when earlier values may already refer to it as an object. Such maps
    // are recorded, and the item is then decoded again.
    const mapOffsets = new Set<number>();
    const value = new Decoder(item, dialect, mapOffsets).item();
    return mapOffsets.size === 0 ? value : new Decoder(item, dialect, mapOffsets).item();
  } catch (error) {
    // The error may also come from the engine's own limits, such as the size of a Set or a bigint.
    throw new AnyEventError('EBADMSG', `invalid CBOR: ${(error as Error).message}`, { cause: error });
  }
}

/** The placeholder for a shareable item that is still being read and is not a container. */
const UNFINISHED = Symbol('unfinished');

/** Builds the value of one item. A `slot` is the index in `shared` of the current item, if that is shareable. */
class Decoder {
  private readonly cursor: Cursor;
  private readonly dialect: Dialect;
  /** The offsets of the untagged maps that have turned out to need a Map. */
  private readonly mapOffsets: Set<number>;
  private readonly shared: unknown[] = [];
  private readonly regExps = new RegExpBudget();

  constructor(item: Bytes, dialect: Dialect, mapOffsets: Set<number>) {
    this.cursor = new Cursor(item);
    this.dialect = dialect;
    this.mapOffsets = mapOffsets;
  }

  item(slot?: number): unknown {
    this.cursor.head();
    return this.afterHead(slot);
  }

  private afterHead(slot?: number): unknown {
    const { cursor } = this;
    switch (cursor.major) {
      case UNSIGNED:
      case NEGATIVE:
        return cursor.integer();
      case BYTES:
        return cursor.bytes();
      case TEXT:
        return cursor.text();
      case ARRAY:
        return this.array(slot);
      case MAP:
        return this.needsMap() ? this.untaggedMap(slot) : this.object(slot);
      case TAG:
        return this.tagged(slot);
      default:
        return cursor.simple();
    }
  }

  /** Registers a container before it is filled, so that its contents can refer to it. */
  private share<T>(container: T, slot: number | undefined): T {
    if (slot !== undefined) this.shared[slot] = container;
    return container;
  }

  private array(slot: number | undefined): unknown[] {
    const { cursor } = this;
    const array = this.share<unknown[]>([], slot);
    for (const { count } = cursor; cursor.has(array.length, count); ) {
      const isHole = cursor.head() === TAG && cursor.argument === tags.HOLE && this.dialect.knownTags.has(tags.HOLE);
      const element = this.afterHead();
      if (isHole) array.length++;
      else array.push(element);
    }
    return array;
  }

  /** Returns whether the current untagged map must be a Map, judging by its first key or by the first pass. */
  private needsMap(): boolean {
    const { cursor } = this;
    if (!cursor.hasFirst) return false;
    const major = cursor.nextMajor;
    const mayBeText = major === TEXT || major === TAG || (major === BYTES && this.dialect.byteKeys === 'text');
    return !mayBeText || this.mapOffsets.has(cursor.offset);
  }

  private object(slot: number | undefined): object {
    const { cursor } = this;
    const object = this.share({}, slot);
    for (let index = 0, { count, offset } = cursor; cursor.has(index, count); index++) {
      // Perl writes its hash keys as byte strings.
      const key = cursor.head() === BYTES && this.dialect.byteKeys === 'text' ? cursor.bytesAsText() : this.afterHead();
      const value = this.item();
      // Two keys with the same name may still be distinct, if one is text and the other is bytes.
      if (typeof key !== 'string' || !addProperty(object, key, value)) this.mapOffsets.add(offset);
    }
    return object;
  }

  private untaggedMap(slot: number | undefined): Map<unknown, unknown> {
    const byteKeys: Uint8Array[] = [];
    const map = this.map(slot, byteKeys);
    const repeat = findRepeat(byteKeys);
    if (repeat) throw repeatedKey(repeat);
    return map;
  }

  /** Reads a Map, and adds its byte-string keys to `byteKeys`. Under tag 259 they may be equal, as in any Map. */
  private map(slot: number | undefined, byteKeys?: Uint8Array[]): Map<unknown, unknown> {
    const { cursor } = this;
    const map = this.share(new Map(), slot);
    for (const { count } = cursor; cursor.has(map.size, count); ) {
      const isBytes = cursor.head() === BYTES;
      const key = this.afterHead();
      if (isBytes) byteKeys?.push(key as Uint8Array);
      const value = this.item();
      if (map.has(key)) throw repeatedKey(key);
      map.set(key, value);
    }
    return map;
  }

  private set(slot: number | undefined): Set<unknown> {
    const set = this.share(new Set(), slot);
    for (const { count } = this.cursor; this.cursor.has(set.size, count); ) {
      const member = this.item();
      if (set.has(member)) throw new Error(`expected distinct members in a set, got ${quote(member)} twice`);
      set.add(member);
    }
    return set;
  }

  private tagged(slot: number | undefined): unknown {
    const { cursor } = this;
    const tag = cursor.argument;
    if (!Number.isSafeInteger(tag)) throw new Error(`expected a tag below 2^53, got ${cursor.integer()}`);
    if (!this.dialect.knownTags.has(tag))
      return Object.assign(this.share(new Tagged(tag, undefined), slot), { value: this.item() });
    switch (tag) {
      case tags.SELF_DESCRIBED:
        return this.item(slot);
      case tags.SHAREABLE: {
        const ownSlot = this.shared.push(UNFINISHED) - 1;
        return this.share(this.item(ownSlot), ownSlot);
      }
      case tags.REFERENCE:
        return this.reference(this.content(tag, UNSIGNED).argument);
      case tags.DATE_TEXT:
        return dateFromText(this.content(tag, TEXT).text());
      case tags.DATE:
        this.content(tag, UNSIGNED, NEGATIVE, SIMPLE);
        return dateFromSeconds(this.afterHead());
      case tags.BIGNUM:
        return bytesToBigInt(this.content(tag, BYTES).bytes());
      case tags.NEGATIVE_BIGNUM:
        return -1n - bytesToBigInt(this.content(tag, BYTES).bytes());
      case tags.SET:
        this.content(tag, ARRAY);
        return this.set(slot);
      case tags.ANY_KEY_MAP:
        this.content(tag, MAP);
        return this.map(slot);
      case tags.HOLE:
        if (this.content(tag, SIMPLE).simple() === undefined) return undefined;
        throw new Error(`expected undefined after tag ${tag}`);
      case tags.REGEXP:
        return this.regExp();
      case tags.INSTANCE:
        return this.instance(slot);
      default:
        return typedArray(tags.TYPED_ARRAYS.get(tag) as tags.TypedArrayClass, this.content(tag, BYTES).bytes());
    }
  }

  private regExp(): RegExp {
    const { count } = this.content(tags.REGEXP, ARRAY);
    if (count !== 1 && count !== 2) throw new Error(`expected a source and flags after tag ${tags.REGEXP}`);
    const source = this.content(tags.REGEXP, TEXT).text();
    this.regExps.spend(source);
    return new RegExp(source, count === 2 ? this.content(tags.REGEXP, TEXT).text() : '');
  }

  private instance(slot: number | undefined): object {
    const tag = tags.INSTANCE;
    const { count } = this.content(tag, ARRAY);
    const name = count === 2 || count === 3 ? this.content(tag, TEXT).text() : undefined;
    const Type = name && tags.ERRORS.get(name);
    if (count === 3 && Type) return this.error(Type, slot);
    if (count === 3 && name === 'Array') return this.arrayWithNames(slot);
    if (count === 2 && name === 'ArrayBuffer') return this.content(tag, BYTES).bytes().buffer;
    if (count === 2 && name === 'DataView') return new DataView(this.content(tag, BYTES).bytes().buffer);
    if (count === 2 && name === 'Object') return Object(this.item());
    throw new Error(`expected a known type and its parts after tag ${tag}, got ${name ? quote(name) : 'neither'}`);
  }

  private error(Type: tags.ErrorClass, slot: number | undefined): Error {
    const error = this.share(blankError(Type), slot);
    this.properties(error, false);
    this.properties(error, true);
    return error;
  }

  private arrayWithNames(slot: number | undefined): unknown[] {
    this.content(tags.INSTANCE, ARRAY);
    const array = this.array(slot);
    this.properties(array, true);
    return array;
  }

  /** Adds the entries of the next map to `target`. */
  private properties(target: object, enumerable: boolean): void {
    for (let index = 0, { count } = this.content(tags.INSTANCE, MAP); this.cursor.has(index, count); index++) {
      const key = this.content(tags.INSTANCE, TEXT).text();
      // One large index would give an array billions of holes.
      if (Array.isArray(target) && isArrayIndex(key)) throw new Error(`expected a name, got the index ${key}`);
      if (!addProperty(target, key, this.item(), enumerable)) throw repeatedKey(key);
    }
  }

  /**
   * Reads the head that follows a tag. A reference is not accepted in its place, because a few bytes could then cause
   * one large item to be copied many times.
   */
  private content(tag: number, ...majors: number[]): Cursor {
    const major = this.cursor.head();
    if (majors.includes(major)) return this.cursor;
    throw new Error(`expected ${majors.map(nameOfMajor).join(' or ')} after tag ${tag}, got ${nameOfMajor(major)}`);
  }

  private reference(slot: number): unknown {
    if (slot < this.shared.length && this.shared[slot] !== UNFINISHED) return this.shared[slot];
    throw new Error(`expected a reference to an earlier shared value, got number ${slot}`);
  }
}

function typedArray(Type: tags.TypedArrayClass, bytes: Bytes): ArrayBufferView {
  const size = Type.BYTES_PER_ELEMENT;
  if (bytes.length % size === 0) return new Type(littleEndian(bytes, size).buffer);
  throw new Error(`expected a multiple of ${size} bytes for ${Type.name}, got ${bytes.length}`);
}
