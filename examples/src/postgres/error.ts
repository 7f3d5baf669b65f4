import { Fields } from './wire.js';

/** What the server has refused, in its own words. */
export class PostgresError extends Error {
  override readonly name = 'PostgresError';
  /** The SQLSTATE, such as 23505 for a duplicate key. */
  readonly code: string;
  readonly detail: string | undefined;
  /** Whether the server ends the session with it. */
  readonly fatal: boolean;

  /** `body` is that of an ErrorResponse: texts, each after a letter that says what it is. */
  constructor(body: Uint8Array) {
    const fields = new Map(new Fields(body).cStrings().map((text) => [text[0], text.slice(1)]));
    super(fields.get('M'));
    this.code = fields.get('C') ?? 'XX000';
    this.detail = fields.get('D');
    this.fatal = fields.get('V') !== 'ERROR';
  }
}
