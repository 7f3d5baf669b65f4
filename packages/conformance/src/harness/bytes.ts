import type { Bytes } from '@anyevent/core';

export function encode(text: string): Bytes {
  return new TextEncoder().encode(text) as Bytes;
}

export function decode(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

export function join(parts: readonly ArrayLike<number>[]): Bytes {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Returns pseudo-random bytes, so that a lost, repeated or moved block is detected. They are not valid text. */
export function testBytes(size: number): Bytes {
  const bytes = new Uint8Array(size);
  for (let index = 0, state = 1; index < size; index++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    bytes[index] = state >>> 24;
  }
  return bytes;
}

export function base64(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes));
}

export function u16(value: number): number[] {
  return [value >> 8, value & 255];
}
