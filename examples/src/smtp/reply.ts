import { AnyEventError, condvar, type Future, type Handle, line, race } from '@anyevent/core';

export interface Reply {
  code: number;
  lines: string[];
}

export const smtpLine = line({ eol: '\r\n' });
const MAX_LINES = 1000;

/**
 * Queues a read for one reply (RFC 5321, 4.2). Its length is not known in advance: "250-" announces another line, and
 * "250 " is the last.
 */
export function readReply(handle: Handle): Future<Reply> {
  const reply = condvar<Reply>();
  const lines: string[] = [];

  const onLine = (text: string): void => {
    const [, code, mark, rest = ''] = /^(\d{3})(?:([ -])(.*))?$/s.exec(text) ?? [];
    lines.push(rest);
    if (!code) reply.croak(new AnyEventError('EBADMSG', `not an SMTP reply: ${JSON.stringify(text)}`));
    else if (mark !== '-') reply.send({ code: Number(code), lines });
    else if (lines.length === MAX_LINES) reply.croak(new AnyEventError('ENOSPC', `a reply is over ${MAX_LINES} lines`));
    // Queue at the front, because reads for the replies to later commands may already be waiting.
    else handle.unshiftRead(smtpLine, onLine);
  };
  handle.pushRead(smtpLine, onLine);

  // A read callback is not told of errors, so the end of the handle is passed on here.
  const first = race([reply, handle.closed]);
  first.cb(() => reply.croak(handle.error ?? new AnyEventError('ECANCELED', 'the connection was closed')));
  return reply;
}
