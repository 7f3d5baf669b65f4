import { bigIntToBytes, littleEndian } from '../wire/numbers.js';
import { RegExpBudget } from '../wire/regexp-budget.js';
import { MAX_DEPTH, MAX_OBJECTS } from '../wire/scanner.js';
import * as tags from '../wire/tags.js';
import { type Item, Tag } from './item.js';

const LONE_SURROGATE = /\p{Surrogate}/u;
const TYPED_ARRAY_TAGS = new Map(Array.from(tags.TYPED_ARRAYS, ([tag, Type]) => [Type.name, tag]));
const HOLE = new Tag(undefined, tags.HOLE);

/** Decides how each part of one value is written, and refuses what has no form in the dialect. */
export class Lowering {
  /** The items that occur more than once. While there are any, the result is a graph and not yet a tree. */
  readonly repeated = new Set<Item>();
  hasNegativeZero = false;

  private readonly dialect: tags.Dialect;
  private readonly seen: Map<object, Item> | undefined;
  /** The keys that lead to the part at hand. */
  private readonly path: (string | number)[] = [];
  private readonly regExps = new RegExpBudget();
  private holes = 0;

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
    if (isPlain(value)) return this.record(value);
    if (value instanceof tags.Tagged) return this.tagged(value);
    // By name, since `instanceof` fails for the values of another realm.
    const kind = value instanceof Error ? 'Error' : Object.prototype.toString.call(value).slice(8, -1);
    if (kind === 'Object') return this.record(value);
    if (kind === 'Map') return this.map(value as Map<unknown, unknown>);
    if (kind === 'Set') return this.set(value as Set<unknown>);
    if (kind === 'Error') return this.error(value as Error);
    return this.remember(value, this.leaf(value, kind));
  }

  /** An object that holds no others. */
  private leaf(value: object, kind: string): Item {
    switch (kind) {
      case 'Date':
        return this.date(value as Date);
      case 'Uint8Array':
        return bytesOf(value as Uint8Array);
      case 'ArrayBuffer':
      case 'DataView': {
        const bytes = ArrayBuffer.isView(value) ? bytesOf(value) : new Uint8Array(value as ArrayBuffer);
        return this.dialect === 'cbor' ? bytes : new Tag([kind, bytes], tags.INSTANCE);
      }
      case 'Boolean':
      case 'Number':
      case 'BigInt':
      case 'String':
        this.needStructured(`a ${kind} object`);
        return new Tag(['Object', this.lower(value.valueOf())], tags.INSTANCE);
      case 'RegExp':
        return this.regExp(value as RegExp);
      default: {
        const tag = TYPED_ARRAY_TAGS.get(kind);
        if (tag === undefined) throw this.refuse(`an instance of ${value.constructor?.name || kind}`);
        const array = value as Uint16Array;
        return new Tag(littleEndian(bytesOf(array), array.BYTES_PER_ELEMENT), tag);
      }
    }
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
      items.push(index in array ? this.child(index, array[index]) : this.hole(index));
    }
    return items;
  }

  private hole(index: number): Item {
    this.needStructured(`an array with a hole at index ${index}`);
    // Holes cost their owner no memory, so there can be billions.
    if (++this.holes > MAX_OBJECTS) throw new RangeError(`structured() cannot write more than ${MAX_OBJECTS} holes`);
    return HOLE;
  }

  private record(object: object): Item {
    return this.fill(this.remember(object, new Map()), object, Object.keys(object));
  }

  private fill(entries: Map<Item, Item>, object: object, keys: Iterable<string>): Item {
    for (const key of keys) entries.set(this.lower(key), this.child(key, (object as Record<string, unknown>)[key]));
    return entries;
  }

  /** The nearest standard class, the properties that are not enumerable, and those that are. */
  private error(error: Error): Item {
    this.needStructured('an Error');
    const [className, { prototype }] = classOf(error);
    const parts: Item[] = [className];
    const item = this.remember(error, new Tag(parts, tags.INSTANCE));
    // A subclass, or a DOMException, can have these on its prototype.
    const inherited = (['name', 'message', 'stack'] as const).filter((key) => error[key] !== prototype[key]);
    const hidden = new Set([...inherited, ...Object.getOwnPropertyNames(error)]);
    const enumerable = Object.keys(error);
    for (const key of enumerable) hidden.delete(key);
    parts.push(this.fill(new Map(), error, hidden), this.fill(new Map(), error, enumerable));
    return item;
  }

  private regExp({ source, flags }: RegExp): Item {
    this.needStructured('a RegExp');
    this.regExps.spend(source);
    return new Tag([this.lower(source), flags], tags.REGEXP);
  }

  private map(map: Map<unknown, unknown>): Item {
    const entries = new Map<Item, Item>();
    const item = this.remember(map, this.dialect === 'cbor' ? entries : new Tag(entries, tags.ANY_KEY_MAP));
    for (const [key, value] of map) {
      const keyItem = this.child(entries.size, key);
      if (keyItem instanceof Uint8Array) this.needStructured('a Map with bytes as a key, which would be read as text');
      if (entries.has(keyItem)) throw this.refuse(`a Map with the key ${keyItem} both as a number and as a bigint`);
      entries.set(keyItem, this.child(entries.size, value));
    }
    return item;
  }

  private set(set: Set<unknown>): Item {
    const members: Item[] = [];
    const item = this.remember(set, new Tag(members, tags.SET));
    for (const member of set) members.push(this.child(members.length, member));
    if (this.dialect === 'cbor' && new Set(members).size < members.length) {
      throw this.refuse('a Set with one integer both as a number and as a bigint');
    }
    return item;
  }

  private date(date: Date): Item {
    const seconds = date.getTime() / 1000;
    if (Number.isNaN(seconds)) this.needStructured('an invalid Date');
    return new Tag(this.number(seconds), tags.DATE);
  }

  private tagged(tagged: tags.Tagged): Item {
    const { tag, value } = tagged;
    if (tag >>> 0 !== tag) throw this.refuse(`tag ${tag}, which does not fit in 32 bits`);
    if (tags.KNOWN_TAGS[this.dialect].has(tag)) throw this.refuse(`tag ${tag}, to which it gives a meaning of its own`);
    const item = new Tag(this.child('value', value), tag);
    return this.remember(tagged, item);
  }

  private needStructured(what: string): void {
    if (this.dialect === 'cbor') throw this.refuse(`${what}; structured() can`);
  }

  private refuse(what: string): TypeError {
    const where = this.path.map((key) => `[${JSON.stringify(key)}]`).join('');
    return new TypeError(`${this.dialect}() cannot write value${where}: it is ${what}`);
  }
}

function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function classOf(error: Error): [name: string, tags.ErrorClass] {
  // One of another realm is known only by its name.
  const isLocal = (error as unknown) instanceof Error;
  return (
    [...tags.ERRORS].findLast(([name, Type]) => (isLocal ? error instanceof Type : error.name === name)) ?? [
      'Error',
      Error,
    ]
  );
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
