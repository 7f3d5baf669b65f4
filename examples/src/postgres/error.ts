import { Fields } from './wire.js';

/** An error that the server reported. */
export class PostgresError extends Error {
  override readonly name = 'PostgresError';
  /** The SQLSTATE, such as 23505 for a duplicate key. */
  readonly code: string;
  readonly detail: string | undefined;
  /** Whether the server ends the session after this error. */
  readonly fatal: boolean;

  /** `body` is the body of an ErrorResponse: a list of strings, each prefixed by a letter for its field. */
  constructor(body: Uint8Array) {
    const fields = new Map(new Fields(body).cStrings().map((text) => [text[0], text.slice(1)]));
    super(fields.get('M'));
    this.code = fields.get('C') ?? 'XX000';
    this.detail = fields.get('D');
    this.fatal = fields.get('V') !== 'ERROR';
  }
}
