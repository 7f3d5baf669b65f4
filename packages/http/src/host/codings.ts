// A host without node:zlib. codings.node.ts is the twin of this file.

/** Whether `start` can be the beginning of data in this coding: gzip, deflate or br. */
export function mayBeEncoded(_coding: string, _start: Uint8Array): boolean {
  return true;
}
