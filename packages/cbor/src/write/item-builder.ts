import { checkInteger } from '@anyevent/core/backend';
import type { Dialect } from '../wire/dialect.js';
import { findRepeat, isArrayIndex, textOfKey } from '../wire/keys.js';
import { bigIntToBytes, littleEndian } from '../wire/numbers.js';
import { RegExpBudget } from '../wire/regexp-budget.js';
import { MAX_DEPTH, MAX_OBJECTS } from '../wire/scanner.js';
import { isTagged, type Tagged } from '../wire/tagged.js';
import * as tags from '../wire/tags.js';
import { type Item, Tag } from './item.js';

const LONE_SURROGATE = /\p{Surrogate}/u;
const TYPED_ARRAY_TAGS = new Map(Array.from(tags.TYPED_ARRAYS, ([tag, Type]) => [Type.name, tag]));
const HOLE = new Tag(tags.HOLE, undefined);

/** Converts a JavaScript value to CBOR items, and rejects anything that the dialect cannot represent. */
export class ItemBuilder {
  /** The items that occur more than once, which make the result a graph instead of a tree. */
  readonly repeated = new Set<Item>();
  /** Whether a Tagged uses a tag that the reader knows, in which case its content may be invalid. */
  hasUncheckedTag = false;

  private readonly dialect: Dialect;
  private readonly isPlainCbor: boolean;
  private readonly seen: Map<object, Item> | undefined;
  /** The keys that lead to the value being converted. */
  private readonly path: (string | number)[] = [];
  private readonly regExps = new RegExpBudget();
  private holes = 0;

  constructor(dialect: Dialect) {
    this.dialect = dialect;
    this.isPlainCbor = dialect.name === 'cbor';
    this.seen = this.isPlainCbor ? undefined : new Map();
  }

  build(value: unknown): Item {
    switch (typeof value) {
      case 'undefined':
      case 'boolean':
      case 'number':
        return value;
      case 'bigint':
        return this.bigint(value);
      case 'string':
        if (LONE_SURROGATE.test(value)) throw this.refuse('a string with a lone surrogate, which UTF-8 cannot hold');
        return value;
      case 'object':
        return value === null ? null : this.object(value);
      default:
        throw this.refuse(`a ${typeof value}`);
    }
  }

  private bigint(value: bigint): Item {
    const magnitude = value < 0n ? -1n - value : value;
    if (this.isPlainCbor && Number.isSafeInteger(Number(value))) return Number(value);
    if (this.isPlainCbor && value > -(2n ** 64n) && value < 2n ** 64n) return value;
    return new Tag(value < 0n ? tags.NEGATIVE_BIGNUM : tags.BIGNUM, bigIntToBytes(magnitude));
  }

  private object(value: object): Item {
    const earlier = this.seen?.get(value);
    if (earlier) {
      this.repeated.add(earlier);
      return earlier;
    }
    if (Array.isArray(value)) return this.array(value);
    if (isPlain(value)) return this.record(value);
    if (isTagged(value)) return this.tagged(value);
    // The type is identified by name, because `instanceof` fails for values from another realm.
    const kind = value instanceof Error ? 'Error' : Object.prototype.toString.call(value).slice(8, -1);
    if (kind === 'Object') return this.record(value);
    if (kind === 'Map') return this.map(value as Map<unknown, unknown>);
    if (kind === 'Set') return this.set(value as Set<unknown>);
    if (kind === 'Error') return this.error(value as Error);
    return this.remember(value, this.leaf(value, kind));
  }

  /** Converts an object that contains no other objects. */
  private leaf(value: object, kind: string): Item {
    switch (kind) {
      case 'Date':
        return this.date(value as Date);
      case 'Uint8Array':
        return bytesOf(value as Uint8Array);
      case 'ArrayBuffer':
      case 'DataView': {
        const bytes = ArrayBuffer.isView(value) ? bytesOf(value) : new Uint8Array(value as ArrayBuffer);
        return this.isPlainCbor ? bytes : new Tag(tags.INSTANCE, [kind, bytes]);
      }
      case 'Boolean':
      case 'Number':
      case 'BigInt':
      case 'String':
        this.requireStructured(`a ${kind} object`);
        return new Tag(tags.INSTANCE, ['Object', this.build(value.valueOf())]);
      case 'RegExp':
        return this.regExp(value as RegExp);
      default: {
        const tag = TYPED_ARRAY_TAGS.get(kind);
        if (tag === undefined) throw this.refuse(`an instance of ${value.constructor?.name || kind}`);
        const array = value as Uint16Array;
        return new Tag(tag, littleEndian(bytesOf(array), array.BYTES_PER_ELEMENT));
      }
    }
  }

  /** Registers a container before it is filled, so that a cycle finds it. */
  private remember<T extends Item>(value: object, item: T): T {
    this.seen?.set(value, item);
    return item;
  }

  private child(key: string | number, value: unknown): Item {
    if (this.path.push(key) > MAX_DEPTH) {
      const cycle = this.isPlainCbor ? ', or one with a cycle; structured() can write cycles' : '';
      throw new RangeError(
        `${this.dialect.name}() cannot write a value nested deeper than ${MAX_DEPTH} levels${cycle}`,
      );
    }
    const item = this.build(value);
    this.path.pop();
    return item;
  }

  private array(array: readonly unknown[]): Item {
    const names = this.isPlainCbor ? [] : namesOf(array);
    const elements: Item[] = [];
    const named = names.length > 0 ? new Map<Item, Item>() : undefined;
    const item = this.remember(array, named ? new Tag(tags.INSTANCE, ['Array', elements, named]) : elements);
    for (let index = 0; index < array.length; index++) {
      elements.push(index in array ? this.child(index, array[index]) : this.hole(index));
    }
    if (named) this.fill(named, array, names);
    return item;
  }

  private hole(index: number): Item {
    this.requireStructured(`an array with a hole at index ${index}`);
    // Holes take no memory in the array, so there can be billions.
    if (++this.holes > MAX_OBJECTS) throw new RangeError(`structured() cannot write more than ${MAX_OBJECTS} holes`);
    return HOLE;
  }

  private record(object: object): Item {
    return this.fill(this.remember(object, new Map()), object, Object.keys(object));
  }

  private fill(entries: Map<Item, Item>, object: object, keys: Iterable<string>): Item {
    for (const key of keys) entries.set(this.build(key), this.child(key, (object as Record<string, unknown>)[key]));
    return entries;
  }

  /** Writes an error as its nearest standard class, its non-enumerable properties, and its enumerable ones. */
  private error(error: Error): Item {
    this.requireStructured('an Error');
    const [className, { prototype }] = classOf(error);
    const parts: Item[] = [className];
    const item = this.remember(error, new Tag(tags.INSTANCE, parts));
    // A subclass, or a DOMException, can have these on its prototype.
    const inherited = (['name', 'message', 'stack'] as const).filter((key) => error[key] !== prototype[key]);
    const hidden = new Set([...inherited, ...Object.getOwnPropertyNames(error)]);
    const enumerable = Object.keys(error);
    for (const key of enumerable) hidden.delete(key);
    parts.push(this.fill(new Map(), error, hidden), this.fill(new Map(), error, enumerable));
    return item;
  }

  private regExp({ source, flags }: RegExp): Item {
    this.requireStructured('a RegExp');
    this.regExps.spend(source);
    return new Tag(tags.REGEXP, [this.build(source), flags]);
  }

  private map(map: Map<unknown, unknown>): Item {
    const entries = new Map<Item, Item>();
    const item = this.remember(map, this.isPlainCbor ? entries : new Tag(tags.ANY_KEY_MAP, entries));
    for (const [key, value] of map) {
      const keyItem = this.child(entries.size, key);
      if (entries.has(keyItem)) throw this.refuse(`a Map with the key ${keyItem} both as a number and as a bigint`);
      entries.set(keyItem, this.child(entries.size, value));
    }
    if (this.isPlainCbor) this.checkByteKeys([...entries.keys()]);
    return item;
  }

  /** Rejects byte-string keys that would be read back differently. The keys decide the type of an untagged map. */
  private checkByteKeys(keys: readonly Item[]): void {
    const byteKeys = keys.filter((key) => key instanceof Uint8Array);
    if (byteKeys.length === 0) return;
    if (findRepeat(byteKeys)) throw this.refuse('a Map with the same bytes as two of its keys');
    if (this.dialect.byteKeys === 'bytes') return;
    const names = keys.map((key) => (key instanceof Uint8Array ? textOfKey(key) : key));
    if (names.every((name) => typeof name === 'string') && new Set(names).size === names.length) {
      throw this.refuse(
        "a Map whose keys of bytes would be read as text; cbor({ byteKeys: 'bytes' }) and structured() can",
      );
    }
  }

  private set(set: Set<unknown>): Item {
    const members: Item[] = [];
    const item = this.remember(set, new Tag(tags.SET, members));
    for (const member of set) members.push(this.child(members.length, member));
    if (this.isPlainCbor && new Set(members).size < members.length) {
      throw this.refuse('a Set with one integer both as a number and as a bigint');
    }
    return item;
  }

  private date(date: Date): Item {
    const seconds = date.getTime() / 1000;
    if (Number.isNaN(seconds)) this.requireStructured('an invalid Date');
    return new Tag(tags.DATE, seconds);
  }

  private tagged(tagged: Tagged): Item {
    const { tag, value } = tagged;
    checkInteger('tag', tag);
    if (this.dialect.knownTags.has(tag)) {
      // Such a tag would be read back as another value, or would shift the numbering of shared items.
      if (!this.isPlainCbor) throw this.refuse(`tag ${tag}, to which it gives a meaning of its own`);
      this.hasUncheckedTag = true;
    }
    const item = this.remember(tagged, new Tag(tag, undefined));
    item.content = this.child('value', value);
    return item;
  }

  private requireStructured(what: string): void {
    if (this.isPlainCbor) throw this.refuse(`${what}; structured() can`);
  }

  private refuse(what: string): TypeError {
    const where = this.path.map((key) => `[${JSON.stringify(key)}]`).join('');
    return new TypeError(`${this.dialect.name}() cannot write value${where}: it is ${what}`);
  }
}

function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Returns the keys of an array's enumerable properties that are not elements. */
function namesOf(array: readonly unknown[]): string[] {
  // Listing the keys makes a string of every index. Counting the values is far cheaper, and enough if there is no hole.
  if (Object.values(array).length === array.length && !Array.prototype.includes.call(array, undefined)) return [];
  const keys = Object.keys(array);
  return keys.slice(keys.findLastIndex(isArrayIndex) + 1);
}

function classOf(error: Error): [name: string, tags.ErrorClass] {
  // An error from another realm can be identified only by its name.
  const isLocal = (error as unknown) instanceof Error;
  const found = [...tags.ERRORS].findLast(([name, Type]) => (isLocal ? error instanceof Type : error.name === name));
  return found ?? ['Error', Error];
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
