// A mail sink for the example to talk to. It checks next to nothing, and delivers to a callback.
import { coroutine, type Future, Handle, type Server, sequence, type TlsOptions, tcpServer } from '@anyevent/core';
import { smtpLine } from './reply.js';

const message = sequence(function* () {
  const lines: string[] = [];
  for (let text = yield* smtpLine; text !== '.'; text = yield* smtpLine) lines.push(text.replace(/^\./, ''));
  return lines.join('\n');
});

/** Listens on loopback, and offers STARTTLS if it has a certificate. `deliver` learns the TLS version, if any. */
export function mailSink(
  tls: TlsOptions | undefined,
  deliver: (message: string, protocol: string | undefined) => void,
): Future<Server> {
  return tcpServer({}, (stream) =>
    coroutine(function* () {
      using handle = new Handle({ stream, timeout: 60_000, maxWriteBuffer: 1024 * 1024 });
      handle.pushWrite('220 Ready\r\n');
      for (let next = yield* handle.next(smtpLine); !next.done; next = yield* handle.next(smtpLine)) {
        const verb = next.value.replace(/ .*/s, '').toUpperCase();
        const canStartTls = tls !== undefined && !handle.tls;
        if (verb === 'EHLO') {
          handle.pushWrite(`250-localhost\r\n${canStartTls ? '250-STARTTLS\r\n' : ''}250 PIPELINING\r\n`);
        } else if (verb === 'STARTTLS' && canStartTls) {
          handle.pushWrite('220 Go ahead\r\n');
          yield* handle.startTls('accept', tls);
        } else if (verb === 'DATA') {
          handle.pushWrite('354 End with a lone dot\r\n');
          deliver(yield* handle.read(message), handle.tls?.protocol);
          handle.pushWrite('250 Delivered\r\n');
        } else if (verb === 'QUIT') {
          handle.pushWrite('221 Bye\r\n');
          return;
        } else {
          handle.pushWrite(verb === 'MAIL' || verb === 'RCPT' ? '250 OK\r\n' : '502 Not implemented\r\n');
        }
      }
    }),
  );
}
