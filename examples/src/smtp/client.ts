// An SMTP client (RFC 5321) with STARTTLS (RFC 3207) and pipelining (RFC 2920).
import { AnyEventError, all, coroutine, type Endpoint, type Future, Handle, type TlsOptions } from '@anyevent/core';
import { type Mail, messageLines } from './message.js';
import { readReply, smtpLine } from './reply.js';

export interface SendOptions {
  /** STARTTLS is required, unless this is false. */
  tls?: TlsOptions | false;
  /** How long the server may be silent; default 60,000. */
  timeout?: number;
}

/** Sends `mail` through `server`, to all of its recipients or to none. Returns the server's final reply text. */
export function sendMail(server: Endpoint, mail: Mail, options: SendOptions = {}): Future<string> {
  const { tls = {}, timeout = 60_000 } = options;
  const message = messageLines(mail);

  return coroutine(function* () {
    // readReply passes errors on, and with no onError they would be logged as well.
    using handle = new Handle({ connect: server, timeout, maxReadBuffer: 64 * 1024, onError: () => {} });
    yield* expectReply(handle, 'the connection', 200);
    let extensions = yield* hello(handle);

    if (tls) {
      // An attacker could remove STARTTLS from the list, so its absence is no reason to continue in plain text.
      if (!extensions.has('STARTTLS')) throw new AnyEventError('ENOTSUP', 'the server does not offer STARTTLS');
      yield* sendCommand(handle, 'STARTTLS');
      yield* handle.startTls('connect', tls);
      extensions = yield* hello(handle);
    }

    const envelope = [`MAIL FROM:<${mail.from}>`, ...mail.to.map((to) => `RCPT TO:<${to}>`)];
    if (extensions.has('PIPELINING')) yield* all(envelope.map((command) => sendCommand(handle, command)));
    else for (const command of envelope) yield* sendCommand(handle, command);

    yield* sendCommand(handle, 'DATA', 300);
    for (const text of message) {
      // A lone dot ends the message, so a leading one is doubled.
      if (!handle.pushWrite(smtpLine, text.replace(/^\./, '..'))) yield* handle.drained();
    }
    handle.pushWrite(smtpLine, '.');
    const receipt = yield* expectReply(handle, 'the message', 200);

    // The server has accepted the mail, so the reply to QUIT does not matter.
    handle.pushWrite(smtpLine, 'QUIT');
    return receipt.join(' ');
  });
}

/** Sends EHLO, and returns the names of the server's extensions. */
function hello(handle: Handle): Future<Set<string>> {
  return coroutine(function* () {
    const [, ...extensions] = yield* sendCommand(handle, 'EHLO localhost');
    return new Set(extensions.map((text) => text.replace(/ .*/s, '').toUpperCase()));
  });
}

function sendCommand(handle: Handle, command: string, wanted: 200 | 300 = 200): Future<string[]> {
  handle.pushWrite(smtpLine, command);
  return expectReply(handle, command, wanted);
}

/** The lines of the next reply, whose code must be in the same hundred as `wanted`. */
function expectReply(handle: Handle, subject: string, wanted: 200 | 300): Future<string[]> {
  return coroutine(function* () {
    const { code, lines } = yield* readReply(handle);
    if (code - (code % 100) !== wanted) throw new Error(`the server refused ${subject}: ${code} ${lines.join(' ')}`);
    return lines;
  });
}
