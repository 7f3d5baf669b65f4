// The close codes of RFC 6455, section 7.4, and of its registry.
import { utf8Length } from '#host/text';
import { checkNumber, checkString, type MessageLink, outOfRange } from '../../runtime/index.js';

export const NORMAL = 1000;
export const GOING_AWAY = 1001;
export const NO_CODE = 1005;
export const NO_FRAME = 1006;
export const TOO_BIG = 1009;
export const INTERNAL_ERROR = 1011;

/** A control frame holds 125 bytes, of which the code takes two. */
const MAX_REASON = 123;

export function checkClose(code: number, reason: string): void {
  checkNumber('code', code);
  checkString('reason', reason);
  const isAllowed = (code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1014) || (code >= 3000 && code <= 4999);
  if (!isAllowed || !Number.isInteger(code))
    throw outOfRange('code', '1000 to 1003, 1007 to 1014, or 3000 to 4999', code);
  if (utf8Length(reason) > MAX_REASON) throw outOfRange('reason', `at most ${MAX_REASON} bytes of UTF-8`, reason);
}

/** Closes because too much has arrived. A browser cannot send 1009, so it sends no code. */
export function closeAsTooBig(link: MessageLink): void {
  try {
    link.close(TOO_BIG, '');
  } catch {
    link.close(NO_CODE, '');
  }
}
