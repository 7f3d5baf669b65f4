import type { Input } from './input.js';
import { MORE, type More, Parser, type Reader } from './parser.js';

type Detected = { major: number; minor: number } | false;

const HANDSHAKE_RECORD = 22;
const TLS_MAJOR = 3;

export class TlsDetector extends Parser<Detected> {
  private readonly acceptsEmpty: boolean;

  /** `acceptsEmpty`: a stream with no bytes at all is plain text, not a cut frame. */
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

/** The version of the TLS handshake record that comes next, or false if something else does. Consumes nothing. */
export function tlsDetect(): Reader<{ major: number; minor: number } | false> {
  return new TlsDetector(false);
}
