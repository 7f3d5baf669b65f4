import zlib from 'node:zlib';
import { expect } from 'vitest';
import { closed, failure, ok, onEachBackend, serveRaw } from './support.js';
import { BAD, GOOD, summary } from './wire-cases.js';

const answering = async (wire) => (await serveRaw((socket) => socket.end(wire, 'latin1'))).url;
const KiB = 1024;

onEachBackend((it) => {
  it('reads every well-formed response', async (request) => {
    for (const [name, [wire, expected]] of Object.entries(GOOD)) {
      expect(summary(await request(await answering(wire))), name).toMatchObject(expected);
    }
  });

  it('names what is wrong with every other', async (request) => {
    for (const [name, [wire, code, message]] of Object.entries(BAD)) {
      const error = await failure(request(await answering(wire)));
      expect([error.code, error.message], name).toEqual([code, expect.stringMatching(message)]);
    }
  });

  it("keeps the names of Object's members as fields", async (request) => {
    const { headers } = await request(await answering(ok('', '__proto__: a\r\n__proto__: b\r\nConstructor: c\r\n')));
    expect(Object.entries(headers).slice(0, 2)).toEqual([
      ['__proto__', 'a, b'],
      ['constructor', 'c'],
    ]);
    expect(headers.toString).toBeUndefined();
  });

  it('takes a head of 256 KiB, and not a byte more', async (request) => {
    const padded = (size) => ok('', `A: ${'x'.repeat(size - ok('', 'A: \r\n').length)}\r\n`);
    expect((await request(await answering(padded(256 * KiB)))).status).toBe(200);
    await expect(request(await answering(padded(256 * KiB + 1)))).rejects.toMatchObject({ code: 'ENOSPC' });
  });

  it('takes a full head of tiny fields or folds', async (request) => {
    expect((await request(await answering(ok('', 'a:\n'.repeat(80_000))))).headers.a).toHaveLength(159_998);
    expect((await request(await answering(ok('', `a:${'\n b'.repeat(80_000)}\n`)))).headers.a).toHaveLength(159_999);
  });

  it('gives up on whatever has no end, and closes the connection', async (request) => {
    const chunked = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n';
    for (const [start, repeated, message] of [
      ['', '\r\n', /head/],
      ['HTTP/1.1 200 OK\r\n', 'A: b\r\n', /head/],
      ['', 'HTTP/1.1 102 Processing\r\n\r\n', /1xx/],
      [`${chunked}1;`, 'x', /size line/],
      [`${chunked}0\r\n`, 'A: b\r\n', /trailer/],
      [`${chunked}0\r\n`, 'x', /trailer/],
      ['HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n\x1f\x8b\x08\x08', 'name', /hold no data/],
      [
        `HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n${zlib.gzipSync('a').toString('latin1')}`,
        '\0',
        /hold no data/,
      ],
      ['HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n', zlib.gzipSync('').toString('latin1'), /hold no data/],
    ]) {
      const { url, sockets } = await serveRaw((socket) =>
        socket.write(start + repeated.repeat((300 * KiB) / repeated.length), 'latin1'),
      );
      await expect(request(url)).rejects.toThrow(message);
      await closed(sockets[0]);
    }
  });

  it('reads no body after HEAD', async (request) => {
    const { url, sockets } = await serveRaw((socket) => socket.write('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n'));
    for (const method of ['HEAD', 'head']) expect((await request(url, { method })).body).toHaveLength(0);
    expect(sockets).toHaveLength(1);
  });

  it('does not take a reset for the end of a body', async (request) => {
    const { url, sockets } = await serveRaw((socket) => socket.write('HTTP/1.0 200 OK\r\n\r\nhalf'));
    const onBody = () => void sockets[0].resetAndDestroy();
    await expect(request(url, { onBody })).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  it('decodes text by its mark, else its charset, else as UTF-8', async (request) => {
    const get = async (type, body) => request(await answering(ok(body, `Content-Type: text/plain${type}\r\n`)));
    expect((await get('', '\xc3\xa9')).text()).toBe('é');
    expect((await get('; Charset="ISO-8859-1"', '\xe9\x80')).text()).toBe('é€');
    expect((await get(';charset=nonsense', '\xc3\xa9')).text()).toBe('é');
    expect((await get('; charset=latin1', '\xef\xbb\xbf"\xc3\xa9"')).json()).toBe('é');
    expect((await get('', '\xff\xfe1\0')).json()).toBe(1);
    expect((await get('', '\xfe\xff\0\xe9')).text()).toBe('é');

    const latin1 = await get('', '\xe9');
    expect(() => latin1.text()).toThrow(expect.objectContaining({ code: 'EBADMSG' }));
    expect([...new Uint8Array(latin1.body.buffer)]).toEqual([0xe9]);
    const page = await get('', '<html>');
    expect(() => page.json()).toThrow(/200 response is not JSON/);
  });

  it('reads JSON as UTF-8 whatever its label, and by the label if it is not UTF-8', async (request) => {
    for (const [charset, encoding] of [
      ['ISO-8859-1', 'utf8'],
      ['us-ascii', 'utf8'],
      ['shift_jis', 'utf8'],
      ['utf-16', 'utf8'],
      ['ISO-8859-1', 'latin1'],
      ['utf-16le', 'utf16le'],
    ]) {
      const body = Buffer.from('["José"]', encoding).toString('latin1');
      const response = await request(
        await answering(ok(body, `Content-Type: application/json; charset=${charset}\r\n`)),
      );
      expect(response.json(), `${encoding} as ${charset}`).toEqual(['José']);
    }
  });

  it('names the coding of a body that is not text yet', async (request) => {
    const get = async (coding, body, status = '200') => {
      const fields = `Content-Encoding: ${coding}\r\nContent-Type: text/plain; charset=utf-8\r\n`;
      return request(await answering(ok(body, fields).replace('200', status)));
    };
    for (const [coding, body, status] of [
      ['br', '1'],
      ['gzip, zstd', '1'],
      ['gzip', '1', '206'],
      ['lz9', '\xff'],
    ]) {
      const response = await get(coding, body, status);
      const error = expect.objectContaining({ code: 'EBADMSG', message: expect.stringContaining(`"${coding}"`) });
      expect(() => response.text()).toThrow(error);
      expect(() => response.json()).toThrow(error);
    }
    expect([(await get('UTF-8', 'fine')).text(), (await get('br', '')).text()]).toEqual(['fine', '']);
  });
});
