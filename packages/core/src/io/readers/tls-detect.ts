import type { Input } from './input.js';
import { MORE, type More, Parser, type Reader } from './parser.js';

type Detected = { major: number; minor: number } | false;

const HANDSHAKE_RECORD = 22;
const TLS_MAJOR = 3;

export class TlsDetector extends Parser<Detected> {
  private readonly acceptsEmpty: boolean;

  /** With `acceptsEmpty`, an empty stream counts as plain text instead of as a truncated frame. */
  constructor(acceptsEmpty: boolean) {
    super();
    this.acceptsEmpty = acceptsEmpty;
  }

  parse(input: Input): Detected | More {
    const [type, major, minor] = input.peek(3);
    if ((type ?? HANDSHAKE_RECORD) !== HANDSHAKE_RECORD || (major ?? TLS_MAJOR) !== TLS_MAJOR) return false;
    if (minor !== undefined) return { major: TLS_MAJOR, minor };
    return input.ended && (input.length > 0 || this.acceptsEmpty) ? false : MORE;
  }

  expected(): string {
    return 'the first bytes of TLS or of plain text';
  }
}

/** Returns the version of the TLS handshake record that is next, or false for any other bytes. It consumes nothing. */
export function tlsDetect(): Reader<
  | {
      /** The record's major version, which is always 3. */
      major: number;
      /** The record's minor version. It can be lower than the version that the handshake selects. */
      minor: number;
    }
  | false
> {
  return new TlsDetector(false);
}
