import { quote } from './quote.js';

const RFC_3339 = /^(\d{4}-\d\d-(\d\d))T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;

export function dateFromText(text: string): Date {
  const match = RFC_3339.exec(text);
  // Date alone would accept February 30 as a day in March.
  const date = match && new Date(match[1] as string).getUTCDate() === Number(match[2]) ? new Date(text) : undefined;
  if (date && !Number.isNaN(date.getTime())) return date;
  throw new Error(`expected an RFC 3339 date and time after tag 0, got ${quote(text)}`);
}

/** Converts seconds to a Date. NaN becomes an invalid Date. */
export function dateFromSeconds(seconds: unknown): Date {
  if (typeof seconds === 'number') {
    // The fraction is scaled separately, because rounding the whole product could move a distant date by 1 ms.
    const whole = Math.trunc(seconds);
    const date = new Date(whole * 1000 + Math.round((seconds - whole) * 1000));
    if (Number.isNaN(seconds) || !Number.isNaN(date.getTime())) return date;
  }
  throw new Error(`expected seconds that a Date can hold after tag 1, got ${seconds}`);
}
