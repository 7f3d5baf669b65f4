// This entry point is a copy of cbor-x of its own: the extensions that an application adds to 'cbor-x' do not reach
// it, and it neither evaluates code nor loads a native addon.

import type { Bytes } from '@anyevent/core';
import { Encoder, Tag } from 'cbor-x/index-no-eval';

export { Tag };

/** A CBOR data item, in those few JavaScript types that cbor-x writes as plain CBOR. */
export type Item = number | bigint | string | boolean | null | undefined | Uint8Array | Item[] | Map<Item, Item> | Tag;

const encoder = new Encoder({ useRecords: false, mapsAsObjects: false, tagUint8Array: false }) as Encoder & {
  useBuffer(buffer: Uint8Array): void;
};

/** Made by cbor-x, which needs a Buffer on hosts that have them. */
const workspace = encoder.encode(new Uint8Array(8192));

/** `item` must be a tree, and -0 comes out as 0. */
export function serialize(item: Item): Bytes {
  try {
    return new Uint8Array(encoder.encode(item));
  } finally {
    // cbor-x writes all values into one buffer, and would keep it at the size of the largest for ever.
    encoder.useBuffer(workspace);
  }
}
