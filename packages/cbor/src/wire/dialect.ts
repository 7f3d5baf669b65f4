/** What tells one codec from another. Its reader and its writer follow the same. */
export interface Dialect {
  readonly name: 'cbor' | 'structured';
  /** The tags to which it gives a meaning. */
  readonly knownTags: ReadonlySet<number>;
  /** With 'text', a map is read as an object if its byte-string keys are UTF-8, and its other keys text. */
  readonly byteKeys: 'text' | 'bytes';
}
