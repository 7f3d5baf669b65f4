import zlib from 'node:zlib';

// Responses as Latin-1 text, each followed by the end of the stream, with what the client must make of them.

const HEAD = 'HTTP/1.1 200 OK\r\n';
const CHUNKED = `${HEAD}Transfer-Encoding: chunked\r\n\r\n`;
const binary = (bytes) => Buffer.from(bytes).toString('latin1');
const sized = (fields, body, head = HEAD) => `${head}${fields}\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
const coded = (coding, body) => sized(`Content-Encoding: ${coding}`, body);
const flip = (text, at) =>
  text.slice(0, at) + String.fromCharCode(text.at(at).charCodeAt(0) ^ 1) + text.slice(at).slice(1);

const TEXT = 'to be or not to be, '.repeat(5);
const gzip = binary(zlib.gzipSync(TEXT));
const deflate = binary(zlib.deflateSync(TEXT));
const bare = binary(zlib.deflateRawSync(TEXT));
const twice = binary(zlib.gzipSync(zlib.deflateSync(TEXT)));

export const GOOD = {
  'a length': [`${HEAD}Content-Length: 2\r\n\r\nhi`, { status: 200, reason: 'OK', text: 'hi' }],
  'a repeated length': [`${HEAD}Content-Length: 2, 2\r\nContent-Length: 02\r\n\r\nhi`, { text: 'hi' }],
  'bytes beyond the length': [`${HEAD}Content-Length: 2\r\n\r\nhigh`, { text: 'hi' }],
  'a body up to the end': ['HTTP/1.0 404 Not Found\r\n\r\nno', { status: 404, reason: 'Not Found', text: 'no' }],
  'no reason': ['HTTP/1.1 599\r\n\r\n', { status: 599, reason: '', text: '' }],
  'bare LF': ['HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n2\nhi\n0\nA: b\n\n', { text: 'hi' }],
  'empty lines first': [`\r\n\n${HEAD}\r\nhi`, { text: 'hi' }],
  chunks: [`${CHUNKED}2\r\nhi\r\n00A\r\n, it is\r\nI\r\n0\r\n\r\n`, { text: 'hi, it is\r\nI' }],
  'extensions and trailers': [`${CHUNKED}2 ;a="b;c"\r\nhi\r\n0;z\r\nA: b\r\nC: d\r\n\r\n`, { text: 'hi' }],
  '204 with a length': ['HTTP/1.1 204 No Content\r\nContent-Length: 9\r\n\r\n', { status: 204, text: '' }],
  '304 with codings': [
    'HTTP/1.1 304 Not Modified\r\nTransfer-Encoding: chunked\r\nContent-Encoding: gzip\r\n\r\n',
    { status: 304, text: '' },
  ],
  'interim responses': [
    `HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nA: early\r\n\r\n${HEAD}A: late\r\n\r\nhi`,
    { status: 200, headers: { a: 'late' }, text: 'hi' },
  ],
  101: ['HTTP/1.1 101 Switching Protocols\r\nUpgrade: x\r\n\r\nnot http', { status: 101, text: '' }],
  'repeated, empty, folded and Latin-1 fields': [
    `${HEAD}A: 1\r\na:2 \r\nB:\r\nC: x \r\n\t y\r\n z\r\nD: \x80\xe9\xa0\r\nSet-Cookie: a=1, b\r\nset-cookie: c=2\r\n\r\n`,
    { headers: { a: '1, 2', b: '', c: 'x y z', d: '\x80\xe9\xa0' }, setCookie: ['a=1, b', 'c=2'] },
  ],
  gzip: [coded('GZip', gzip), { text: TEXT }],
  'gzip with a name and an extra field': [
    coded('x-gzip', `${gzip.slice(0, 3)}\x0c${gzip.slice(4, 10)}\x02\x00abname\x00${gzip.slice(10)}`),
    { text: TEXT },
  ],
  'gzip of several members': [coded('gzip', gzip + binary(zlib.gzipSync('')) + gzip), { text: TEXT + TEXT }],
  'gzip up to the end': [`${HEAD}Content-Encoding: gzip\r\n\r\n${gzip}`, { text: TEXT }],
  'gzip as a transfer coding': [
    `${HEAD}Transfer-Encoding: gzip, Chunked\r\n\r\n${gzip.length.toString(16)}\r\n${gzip}\r\n0\r\n\r\n`,
    { text: TEXT },
  ],
  'gzip of no bytes': [`${HEAD}Content-Encoding: gzip\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n`, { text: '' }],
  'zlib deflate': [coded('deflate', deflate), { text: TEXT }],
  'raw deflate': [coded('deflate', bare), { text: TEXT }],
  'two codings': [coded('deflate, identity, gzip', twice), { text: TEXT }],
  'an unknown content coding': [coded('br', 'as is'), { text: 'as is', headers: { 'content-encoding': 'br' } }],
  'a range of gzip': [sized('Content-Encoding: gzip', 'part', 'HTTP/1.1 206 Partial\r\n'), { text: 'part' }],
  ...Object.fromEntries(
    Object.entries({ gzip, deflate, bare, 'two members': gzip + binary(zlib.gzipSync('')) }).flatMap(([name, body]) =>
      ['\n', '\0'.repeat(16), '\r\n<!-- cached -->'].map((padding) => [
        `${name} and then ${JSON.stringify(padding)}`,
        [coded(body[0] === '\x1f' ? 'gzip' : 'deflate', body + padding), { text: TEXT }],
      ]),
    ),
  ),
  'a repeated chunked': [
    `${HEAD}Transfer-Encoding: chunked\r\n${CHUNKED.slice(HEAD.length)}2\r\nhi\r\n0\r\n\r\n`,
    { text: 'hi' },
  ],
  'space before a colon': [
    `${HEAD}A : 1\r\na\t:2\r\nSet-Cookie : b=c\r\n\r\n`,
    { headers: { a: '1, 2' }, setCookie: ['b=c'] },
  ],
};

export const BAD = {
  nothing: ['', 'EPIPE', /ended before any response/],
  'a cut head': [`${HEAD}A: b\r\n`, 'EPIPE', /in the response's head/],
  'a cut body': [`${HEAD}Content-Length: 5\r\n\r\nhi`, 'EPIPE', /3 of the body's bytes missing/],
  'a cut chunk': [`${CHUNKED}5\r\nhi`, 'EPIPE', /last chunk/],
  'no last chunk': [`${CHUNKED}2\r\nhi\r\n`, 'EPIPE', /last chunk/],
  'a cut trailer': [`${CHUNKED}2\r\nhi\r\n0\r\nA:`, 'EPIPE', /last chunk/],
  'another protocol': ['SSH-2.0-x\r\n', 'EBADMSG', /expected an HTTP\/1 status line, but got "S/],
  'a bad status': ['HTTP/1.1 20 OK\r\n\r\n', 'EBADMSG', /status line/],
  'a field with no colon': [`${HEAD}\x1bnonsense\r\n\r\n`, 'EBADMSG', /header field, but got "\\u001bnonsense"/],
  "space before a length's colon": [`${HEAD}Content-Length : 0\r\n\r\n`, 'EBADMSG', /space before its colon/],
  "space before a coding's colon": [`${HEAD}Transfer-Encoding\t: chunked\r\n\r\n0\r\n\r\n`, 'EBADMSG', /space before/],
  'chunks inside gzip': [`${HEAD}Transfer-Encoding: chunked, gzip, chunked\r\n\r\n0\r\n\r\n`, 'ENOTSUP', /"chunked"/],
  'a fold with no field': [`${HEAD} A: b\r\n\r\n`, 'EBADMSG', /header field/],
  'a bare CR': [`${HEAD}A: b\rContent-Length: 0\r\n\r\n`, 'EBADMSG', /header field/],
  NUL: [`${HEAD}A: \0\r\n\r\n`, 'EBADMSG', /header field/],
  'conflicting lengths': [sized('Content-Length: 1', 'hi'), 'EBADMSG', /conflicting: "1, 2"/],
  'a length and chunks': [sized('Transfer-Encoding: chunked', '0\r\n\r\n'), 'EBADMSG', /both/],
  ...Object.fromEntries(
    ['', '-1', '+2', '0x2', '2.0', '1e1', '9'.repeat(20)].map((length) => [
      `the length "${length}"`,
      [`${HEAD}Content-Length: ${length}\r\n\r\nhi`, 'EBADMSG', /invalid/],
    ]),
  ),
  ...Object.fromEntries(
    ['', 'g', '-2', '0x2', ' 2', '2 2', 'f'.repeat(17)].map((size) => [
      `the chunk size "${size}"`,
      [`${CHUNKED}${size}\r\nhi\r\n0\r\n\r\n`, 'EBADMSG', /size of a chunk/],
    ]),
  ),
  'a chunk that runs over': [`${CHUNKED}1\r\nhi\r\n0\r\n\r\n`, 'EBADMSG', /longer than its size/],
  'an unknown transfer coding': [`${HEAD}Transfer-Encoding: br, chunked\r\n\r\n0\r\n\r\n`, 'ENOTSUP', /"br"/],
  'a huge length': [`${HEAD}Content-Length: 268435457\r\n\r\n`, 'ENOSPC', /maxBodySize/],
  'a huge chunk': [`${CHUNKED}10000001\r\n`, 'ENOSPC', /maxBodySize/],
  'text as gzip': [coded('gzip', 'plain text'), 'EBADMSG', /not valid gzip/],
  'cut gzip': [coded('gzip', gzip.slice(0, -1)), 'EBADMSG', /cut short/],
  'a cut second member': [coded('gzip', gzip + gzip.slice(0, 3)), 'EBADMSG', /not valid gzip/],
  'a wrong CRC': [coded('gzip', flip(gzip, -8)), 'EBADMSG', /checksum/],
  'a wrong size': [coded('gzip', flip(gzip, -1)), 'EBADMSG', /checksum/],
  'a wrong CRC in the first member': [coded('gzip', flip(gzip, -8) + gzip), 'EBADMSG', /checksum/],
  'a wrong Adler sum': [coded('deflate', flip(deflate, -1)), 'EBADMSG', /checksum/],
  'cut raw deflate': [coded('deflate', bare.slice(0, -1)), 'EBADMSG', /cut short/],
  'gzip after deflate': [coded('deflate', `${deflate}1234${gzip}`), 'EBADMSG', /follows its end/],
  'zeros as gzip': [coded('gzip', '\0'.repeat(30)), 'EBADMSG', /no gzip header/],
  'a second member cut to one byte': [coded('gzip', `${gzip}\x1f`), 'EBADMSG', /follows its end/],
  'a second member with a bad start': [coded('gzip', gzip + flip(gzip, 0)), 'EBADMSG', /follows its end/],
  'a member after padding': [coded('gzip', gzip + '\0'.repeat(20) + gzip), 'EBADMSG', /follows its end/],
  'a second deflate stream': [coded('deflate', deflate + deflate), 'EBADMSG', /follows its end/],
  'a wrong CRC before padding': [coded('gzip', flip(gzip, -8) + '\0'.repeat(20)), 'EBADMSG', /checksum/],
  'a wrong Adler sum before padding': [coded('deflate', `${flip(deflate, -1)}\n`), 'EBADMSG', /checksum/],
  'three codings': [coded('gzip, gzip, gzip', gzip), 'EBADMSG', /more than 2 times/],
};

/** A response in the form that GOOD describes. */
export const summary = (response) => ({ ...response, text: Buffer.from(response.body).toString() });
