// Reads the server name from a ClientHello before the handshake. Node's SNICallback runs too late to choose an
// identity: the default certificate stays available, and wins if the client prefers its key type. Also, a session for
// one name could be resumed under another.
import type { Duplex } from 'node:stream';

const RECORD_HEADER = 5;
const HANDSHAKE_RECORD = 22;
const MESSAGE_HEADER = 4;
const SERVER_NAME_EXTENSION = 0;
/** The size limit of a ClientHello, including record headers. A real one has a few KiB. */
const MAX_HELLO = 64 * 1024;

/** Waits for a whole ClientHello, and leaves it unread. Other input yields no name, and the TLS library rejects it. */
export function peekServerName(transport: Duplex, done: (name: string | undefined) => void): void {
  const hello = new HelloReader();
  const chunks: Buffer[] = [];
  const onData = (chunk: Buffer): void => {
    chunks.push(chunk);
    if (hello.wantsMore(chunk)) return;
    transport.pause().off('data', onData).unshift(Buffer.concat(chunks));
    done(hello.serverName());
  };
  transport.on('data', onData).resume();
}

/** Joins the first handshake message from its records, of which there can be several (RFC 8446, 5.1). */
class HelloReader {
  private readonly header: number[] = [];
  private readonly message: number[] = [];
  private recordLeft = 0;
  private seen = 0;

  wantsMore(chunk: Uint8Array): boolean {
    const { header, message } = this;
    for (const byte of chunk) {
      if (this.recordLeft > 0) {
        this.recordLeft--;
        message.push(byte);
        if (message.length === MESSAGE_HEADER + readUint(message, 1, 3)) return false;
      } else if (header.push(byte) === RECORD_HEADER) {
        this.recordLeft = readUint(header.splice(0), 3, 2);
      } else if (header[0] !== HANDSHAKE_RECORD) {
        return false;
      }
      if (++this.seen >= MAX_HELLO) return false;
    }
    return true;
  }

  /** Parses the server_name extension (RFC 8446, 4.1.2, and RFC 6066, 3). */
  serverName(): string | undefined {
    const { message } = this;
    const versionAndRandom = 2 + 32;
    let at = MESSAGE_HEADER + versionAndRandom;
    // The session's id, the cipher suites and the compression methods each follow their length.
    for (const size of [1, 2, 1]) at += size + readUint(message, at, size);
    for (at += 2; at + 4 <= message.length; at += 4 + readUint(message, at + 2, 2)) {
      if (readUint(message, at, 2) !== SERVER_NAME_EXTENSION) continue;
      // After the extension's type and length: the list's length, the name's type, and the name's length.
      const start = at + 4 + 2 + 1 + 2;
      return Buffer.from(message.slice(start, start + readUint(message, start - 2, 2))).toString('latin1');
    }
    return undefined;
  }
}

/** Reads a big-endian integer. Bytes past the end count as 0. */
function readUint(bytes: number[], start: number, size: number): number {
  let value = 0;
  for (let at = start; at < start + size; at++) value = value * 256 + (bytes[at] ?? 0);
  return value;
}
