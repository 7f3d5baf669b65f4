/** Returns a short, escaped description of a peer's value for an error message. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (value instanceof Uint8Array) {
    const start = Array.from(value.subarray(0, 16), (byte) => byte.toString(16).padStart(2, '0')).join(' ');
    return value.length === 0 ? 'no bytes' : `the bytes ${start}${value.length > 16 ? ' …' : ''}`;
  }
  // Printing a bignum takes more than linear time.
  if (typeof value === 'bigint') return 'a bigint';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
