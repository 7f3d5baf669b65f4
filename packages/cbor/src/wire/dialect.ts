/** The differences between the codecs. A codec's reader and writer use the same dialect. */
export interface Dialect {
  readonly name: 'cbor' | 'structured';
  /** The tags that the codec interprets. */
  readonly knownTags: ReadonlySet<number>;
  /** With 'text', a map is read as an object if its byte-string keys are UTF-8 and its other keys are text. */
  readonly byteKeys: 'text' | 'bytes';
}
