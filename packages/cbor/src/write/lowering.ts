import { bigIntToBytes, littleEndian } from '../wire/numbers.js';
import { MAX_DEPTH } from '../wire/scanner.js';
import * as tags from '../wire/tags.js';
import { type Item, Tag } from './item.js';

const LONE_SURROGATE = /\p{Surrogate}/u;
const TYPED_ARRAY_TAGS = new Map(Array.from(tags.TYPED_ARRAYS, ([tag, Type]) => [Type.name, tag]));

/** Decides how each part of one value is written, and refuses what would not be read back as it was. */
export class Lowering {
  /** The items that occur more than once. While there are any, the result is a graph and not yet a tree. */
  readonly repeated = new Set<Item>();
  hasNegativeZero = false;

  private readonly dialect: tags.Dialect;
  private readonly seen: Map<object, Item> | undefined;
  /** The keys that lead to the part at hand. */
  private readonly path: (string | number)[] = [];

  constructor(dialect: tags.Dialect) {
    this.dialect = dialect;
    this.seen = dialect === 'structured' ? new Map() : undefined;
  }

  lower(value: unknown): Item {
    switch (typeof value) {
      case 'undefined':
      case 'boolean':
        return value;
      case 'number':
        return this.number(value);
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

  private number(value: number): Item {
    // NaN has many bit patterns; the constant has the usual one.
    if (Number.isNaN(value)) return Number.NaN;
    if (Object.is(value, -0)) this.hasNegativeZero = true;
    // Beyond 32 bits, cbor-x writes an integer only for a bigint.
    return Number.isSafeInteger(value) && (value >= 2 ** 32 || value < -(2 ** 32)) ? BigInt(value) : value;
  }

  private bigint(value: bigint): Item {
    const magnitude = value < 0n ? -1n - value : value;
    if (this.dialect === 'cbor' && magnitude < 2n ** 32n) return Number(value);
    if (this.dialect === 'cbor' && value > -(2n ** 64n) && value < 2n ** 64n) return value;
    return new Tag(bigIntToBytes(magnitude), value < 0n ? tags.NEGATIVE_BIGNUM : tags.BIGNUM);
  }

  private object(value: object): Item {
    const earlier = this.seen?.get(value);
    if (earlier) {
      this.repeated.add(earlier);
      return earlier;
    }
    if (Array.isArray(value)) return this.array(value);
    if (isPlain(value)) return this.properties(value);
    if (value instanceof tags.Tagged) return this.tagged(value);
    // By name, since `instanceof` fails for the values of another realm.
    const kind = Object.prototype.toString.call(value).slice(8, -1);
    if (kind === 'Date') return this.remember(value, this.date(value as Date));
    if (kind === 'Map') return this.map(value as Map<unknown, unknown>);
    if (kind === 'Uint8Array') return this.remember(value, bytesOf(value as Uint8Array));
    const typedArrayTag = TYPED_ARRAY_TAGS.get(kind);
    const what = `an instance of ${value.constructor?.name || kind}`;
    if (kind !== 'Set' && typedArrayTag === undefined) throw this.refuse(what);
    if (this.dialect === 'cbor') throw this.refuse(`${what}; structured() can`);
    if (typedArrayTag === undefined) return this.set(value as Set<unknown>);
    const array = value as Uint16Array;
    return this.remember(value, new Tag(littleEndian(bytesOf(array), array.BYTES_PER_ELEMENT), typedArrayTag));
  }

  /** Called before a container is filled, so that a cycle finds it. */
  private remember<T extends Item>(value: object, item: T): T {
    this.seen?.set(value, item);
    return item;
  }

  private child(key: string | number, value: unknown): Item {
    if (this.path.push(key) > MAX_DEPTH) {
      const cycle = this.dialect === 'cbor' ? ', or one with a cycle; structured() can write cycles' : '';
      throw new RangeError(`${this.dialect}() cannot write a value nested deeper than ${MAX_DEPTH} levels${cycle}`);
    }
    const item = this.lower(value);
    this.path.pop();
    return item;
  }

  private array(array: readonly unknown[]): Item {
    const items = this.remember<Item[]>(array, []);
    for (let index = 0; index < array.length; index++) {
      if (!(index in array)) throw this.refuse(`an array with a hole at index ${index}`);
      items.push(this.child(index, array[index]));
    }
    return items;
  }

  private properties(object: Record<string, unknown>): Item {
    const entries = this.remember(object, new Map<Item, Item>());
    for (const key of Object.keys(object)) entries.set(this.lower(key), this.child(key, object[key]));
    return entries;
  }

  private map(map: Map<unknown, unknown>): Item {
    const entries = new Map<Item, Item>();
    const item = this.remember(map, this.dialect === 'cbor' ? entries : new Tag(entries, tags.ANY_KEY_MAP));
    for (const [key, value] of map) {
      const keyItem = this.child(entries.size, key);
      if (this.dialect === 'cbor' && keyItem instanceof Uint8Array) {
        throw this.refuse('a Map with a Uint8Array as a key, which would be read as text; structured() can');
      }
      if (entries.has(keyItem)) throw this.refuse(`a Map with the key ${keyItem} both as a number and as a bigint`);
      entries.set(keyItem, this.child(entries.size, value));
    }
    return item;
  }

  private set(set: Set<unknown>): Item {
    const members: Item[] = [];
    const item = this.remember(set, new Tag(members, tags.SET));
    for (const member of set) members.push(this.child(members.length, member));
    return item;
  }

  private date(date: Date): Item {
    const seconds = date.getTime() / 1000;
    if (Number.isNaN(seconds) && this.dialect === 'cbor') throw this.refuse('an invalid Date; structured() can');
    return new Tag(this.number(seconds), tags.DATE);
  }

  private tagged(tagged: tags.Tagged): Item {
    const { tag, value } = tagged;
    if (tag >>> 0 !== tag) throw this.refuse(`tag ${tag}, which does not fit in 32 bits`);
    if (tags.KNOWN_TAGS[this.dialect].has(tag)) throw this.refuse(`tag ${tag}, to which it gives a meaning of its own`);
    const item = new Tag(this.child('value', value), tag);
    return this.remember(tagged, item);
  }

  private refuse(what: string): TypeError {
    const where = this.path.map((key) => `[${JSON.stringify(key)}]`).join('');
    return new TypeError(`${this.dialect}() cannot write value${where}: it is ${what}`);
  }
}

function isPlain(value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
