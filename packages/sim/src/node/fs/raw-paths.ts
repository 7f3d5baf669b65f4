// A file name is any sequence of bytes. A raw path is a string with one character for each byte, so it can be a key
// of a Map, and it sorts as libuv sorts the names in a folder.

import { fileURLToPath } from 'node:url';

/** A path as node:fs passes it to its binding. */
export type Path = string | Uint8Array;

/** Converts an argument that node:fs has accepted as a path. */
export function pathOf(path: unknown): Path {
  return typeof path === 'string' || ArrayBuffer.isView(path) ? (path as Path) : fileURLToPath(path as URL);
}

/** Converts the options of a node:fs function, which may be only an encoding. */
export function optionsOf(options: unknown): object {
  return typeof options === 'string' ? { encoding: options } : { ...(options as object) };
}

export function textOf(path: Path): string {
  return Buffer.from(path).toString();
}

export function toRaw(path: Path): string {
  return Buffer.from(path).toString('latin1');
}

export function fromRaw(raw: string): Buffer {
  return Buffer.from(raw, 'latin1');
}

/** Returns a raw path in the encoding that the caller of node:fs asked for. */
export function encode(raw: string, encoding?: unknown): string | Buffer {
  return encoding === 'buffer' ? fromRaw(raw) : fromRaw(raw).toString((encoding || 'utf8') as BufferEncoding);
}
