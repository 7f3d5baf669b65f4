// SCRAM-SHA-256 (RFC 5802 and 7677): each side proves that it knows the password, and neither sends it. The code is
// synchronous, and takes a few milliseconds. WebCrypto returns promises, which would hang a blocking recv().
import { createHash, createHmac, pbkdf2Sync, randomBytes } from 'node:crypto';
import { AnyEventError } from '@anyevent/core';
import { malformed } from './wire.js';

export const MECHANISM = 'SCRAM-SHA-256';

/** The server chooses the count, usually 4,096, and the loop is blocked while they run. */
const MAX_ITERATIONS = 1_000_000;

export const createNonce = (): string => randomBytes(18).toString('base64');

/** The client's side of one login. Call its methods in order. */
export class Scram {
  readonly #password: string;
  readonly #nonce = createNonce();
  /** PostgreSQL has the user's name already. */
  readonly #greeting = `n=,r=${this.#nonce}`;
  #expected: string | undefined;

  constructor(password: string) {
    this.#password = password;
  }

  greet(): string {
    return `n,,${this.#greeting}`;
  }

  answer(challenge: string): string {
    const [, nonce, salt, count] = /^r=([^,]+),s=([^,]+),i=([1-9]\d*)(?:,|$)/.exec(challenge) ?? [];
    if (!nonce?.startsWith(this.#nonce) || !salt) throw malformed('the SCRAM challenge does not answer our greeting');
    if (Number(count) > MAX_ITERATIONS) {
      throw new AnyEventError('ENOTSUP', `the server asks for more than ${MAX_ITERATIONS} iterations of SCRAM`);
    }
    const answer = `c=biws,r=${nonce}`;
    const { client, server } = proofs(this.#password, salt, Number(count), [this.#greeting, challenge, answer]);
    this.#expected = `v=${server}`;
    return `${answer},p=${client}`;
  }

  verify(outcome: string): void {
    if (outcome.split(',')[0] !== this.#expected) {
      throw new AnyEventError('EACCES', 'the server did not prove that it knows the password');
    }
  }
}

/** Returns the proof that each side must send after these messages. The salt and the proofs are base64. */
export function proofs(
  password: string,
  salt: string,
  iterations: number,
  messages: string[],
): { client: string; server: string } {
  const hmac = (key: Buffer, text: string): Buffer => createHmac('sha256', key).update(text).digest();
  const salted = pbkdf2Sync(prepare(password), Buffer.from(salt, 'base64'), iterations, 32, 'sha256');
  const clientKey = hmac(salted, 'Client Key');
  const signature = hmac(createHash('sha256').update(clientKey).digest(), messages.join());
  return {
    client: Buffer.from(clientKey.map((byte, index) => byte ^ signature.readUInt8(index))).toString('base64'),
    server: hmac(hmac(salted, 'Server Key'), messages.join()).toString('base64'),
  };
}

/**
 * The common part of SASLprep (RFC 4013), by which an accent counts the same however it was typed. As in PostgreSQL, a
 * password with a forbidden character is used unchanged. The RFC's full tables forbid more, such as mixed directions.
 */
function prepare(password: string): string {
  const mapped = password
    .replace(/[\p{Zs}\u200b]/gu, ' ')
    .replace(/\u00ad|\u200c|\u200d|\u2060|\ufeff|[\ufe00-\ufe0f]/g, '');
  return mapped === '' || /\p{C}|[\u{1f000}-\u{1ffff}]/u.test(mapped) ? password : mapped.normalize('NFKC');
}
