import type { Detector, Protocol } from './protocol.js';

const REQUEST_LINE = /^([A-Z-]{3,20} \S+) HTTP\/1\.[01]\r\n/;
const STATUS_LINE = /^HTTP\/1\.[01] (\d{3}[^\r\n]*)\r\n/;

function startLineOf(text: string): string | undefined {
  return (REQUEST_LINE.exec(text) ?? STATUS_LINE.exec(text))?.[1]?.trimEnd();
}

function joinChunks(body: string): string {
  const sizeLine = /(?:\r\n)?([\da-f]+)[^\r\n]*\r\n/iy;
  let joined = '';
  for (let match = sizeLine.exec(body); match; match = sizeLine.exec(body)) {
    const end = Math.min(sizeLine.lastIndex + Number.parseInt(match[1] as string, 16), body.length);
    joined += body.slice(sizeLine.lastIndex, end);
    sizeLine.lastIndex = end;
  }
  return joined;
}

function bodyOf(message: string): string {
  const end = message.indexOf('\r\n\r\n');
  if (end < 0) return '';
  const [head, body] = [message.slice(0, end), message.slice(end + 4)];
  const encoding = /^content-encoding: *(\S+)/im.exec(head)?.[1];
  if (encoding && body) return `(${encoding})`;
  return /^transfer-encoding:.*chunked/im.test(head) ? joinChunks(body) : body;
}

const http: Protocol = {
  continues(message, next) {
    const startLine = startLineOf(message);
    return startLine !== undefined && !startLine.startsWith('101') && startLineOf(next) === undefined;
  },
  summarise(message) {
    const startLine = startLineOf(message);
    return startLine && `${startLine}  ${bodyOf(message).replace(/[ \t\r\n]+/g, ' ')}`.replace(/ +$/, '');
  },
};

export const detectHttp: Detector = (write) => (REQUEST_LINE.test(write) ? http : undefined);
