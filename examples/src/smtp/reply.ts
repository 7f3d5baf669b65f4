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
    // To the front of the queue: reads for the replies to later commands may be waiting behind this one.
    else handle.unshiftRead(smtpLine, onLine);
  };
  handle.pushRead(smtpLine, onLine);

  // A read callback hears of no error, so the end of the handle has to be passed on.
  const first = race([reply, handle.closed]);
  first.cb(() => reply.croak(handle.error ?? new AnyEventError('ECANCELED', 'the connection was closed')));
  return reply;
}
