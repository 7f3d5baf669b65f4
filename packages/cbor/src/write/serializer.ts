import type { Bytes } from '@anyevent/core';
import { ARRAY, FALSE, MAP, NEGATIVE, NULL, SIMPLE, TAG, TRUE, UNDEFINED, UNSIGNED } from '../wire/head.js';
import { REFERENCE, SHAREABLE } from '../wire/tags.js';
import { type Compound, type Item, Tag } from './item.js';
import { Output } from './output.js';

/** Serializes `root`. Each item in `repeated` is marked where it first occurs, and referenced by number afterwards. */
export function serialize(root: Item, repeated: ReadonlySet<Item>): Bytes {
  const serializer = new Serializer(repeated);
  serializer.item(root);
  return serializer.output.finish();
}

class Serializer {
  readonly output = new Output();
  private readonly repeated: ReadonlySet<Item>;
  /** The number of each repeated item that has been written. */
  private readonly slots = new Map<Item, number>();

  constructor(repeated: ReadonlySet<Item>) {
    this.repeated = repeated;
  }

  item(item: Item): void {
    const { output } = this;
    if (typeof item === 'string') output.text(item);
    else if (typeof item === 'number') this.number(item);
    else if (typeof item === 'bigint') output.head(item < 0n ? NEGATIVE : UNSIGNED, item < 0n ? -1n - item : item);
    else if (typeof item === 'boolean') output.head(SIMPLE, item ? TRUE : FALSE);
    else if (item === null || item === undefined) output.head(SIMPLE, item === null ? NULL : UNDEFINED);
    else if (this.repeated.has(item)) this.shared(item);
    else this.object(item);
  }

  private number(value: number): void {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) this.output.float(value);
    else if (value < 0) this.output.head(NEGATIVE, -1 - value);
    else this.output.head(UNSIGNED, value);
  }

  private shared(item: Compound): void {
    const slot = this.slots.get(item);
    if (slot === undefined) {
      this.slots.set(item, this.slots.size);
      this.output.head(TAG, SHAREABLE);
      this.object(item);
    } else {
      this.output.head(TAG, REFERENCE);
      this.output.head(UNSIGNED, slot);
    }
  }

  private object(item: Compound): void {
    const { output } = this;
    if (Array.isArray(item)) {
      output.head(ARRAY, item.length);
      for (const element of item) this.item(element);
    } else if (item instanceof Map) {
      output.head(MAP, item.size);
      for (const [key, value] of item) {
        this.item(key);
        this.item(value);
      }
    } else if (item instanceof Tag) {
      output.head(TAG, item.number);
      this.item(item.content);
    } else {
      output.bytes(item);
    }
  }
}
