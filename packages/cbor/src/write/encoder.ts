import type { Bytes } from '@anyevent/core';
import { Scanner, type SizeLimit } from '../wire/scanner.js';
import { type Dialect, REFERENCE, SHAREABLE } from '../wire/tags.js';
import { type Item, serialize, Tag } from './item.js';
import { Lowering } from './lowering.js';

const ANY_SIZE: SizeLimit = { expect: (): void => {} };

export function encode(value: unknown, dialect: Dialect): Bytes {
  const lowering = new Lowering(dialect);
  const item = lowering.lower(value);
  const { repeated, hasNegativeZero } = lowering;
  const bytes = hasNegativeZero
    ? serializeWithNegativeZero(item, repeated)
    : serialize(repeated.size > 0 ? toTree(item, repeated) : item);
  try {
    new Scanner().scan(bytes, ANY_SIZE);
  } catch (error) {
    throw new RangeError(`${dialect}() cannot write what its reader would refuse: ${(error as Error).message}`);
  }
  return bytes;
}

/**
 * cbor-x writes -0 as the integer 0. The floats 0x80…01 and 0x80…02 have only the sign bit in common, which is -0: so
 * the item is written once with each in its place, and the bits that both results have are kept.
 */
function serializeWithNegativeZero(item: Item, repeated: ReadonlySet<Item>): Bytes {
  const first = serialize(toTree(item, repeated, -Number.MIN_VALUE));
  const second = serialize(toTree(item, repeated, -2 * Number.MIN_VALUE));
  return first.map((byte, at) => byte & (second[at] as number));
}

/** A copy in which each repeated item is marked where it first occurs, and referred to by number after that. */
function toTree(root: Item, repeated: ReadonlySet<Item>, negativeZero = -0): Item {
  const slots = new Map<Item, number>();

  const copy = (item: Item): Item => {
    if (Array.isArray(item)) return item.map(visit);
    if (item instanceof Map) return new Map(Array.from(item, ([key, value]) => [visit(key), visit(value)]));
    if (item instanceof Tag) return new Tag(visit(item.value), item.tag);
    return Object.is(item, -0) ? negativeZero : item;
  };

  const visit = (item: Item): Item => {
    if (!repeated.has(item)) return copy(item);
    if (slots.has(item)) return new Tag(slots.get(item), REFERENCE);
    slots.set(item, slots.size);
    return new Tag(copy(item), SHAREABLE);
  };

  return visit(root);
}
