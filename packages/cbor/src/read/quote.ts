/** A peer's value, short and escaped, for an error message. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  // Printing a bignum takes more than linear time.
  if (typeof value === 'bigint') return 'a bigint';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
