import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';
import { Duplex, PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip, gunzipSync } from 'node:zlib';
import { fromNodeStream, toNodeStream } from '@anyevent/backend-node/streams';
import { io, sleep, socketPair } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { testOnNode } from '../../../test/support/backends.js';
import { listen, tcpPair } from '../../../test/support/peers.js';
import { fill, readAll, readSome, readText, writeAll } from '../../../test/support/streams.js';

const quiet = (options) => new Duplex({ read() {}, write: (_chunk, _encoding, done) => done(), ...options });

describe('fromNodeStream', () => {
  testOnNode('carries bulk data and the end through a transform', async () => {
    using stream = fromNodeStream(createGzip());
    const data = randomBytes(1 << 20);
    const [packed] = await Promise.all([readAll(stream), writeAll(stream, data).then(() => stream.shutdown())]);
    expect(gunzipSync(packed).equals(data)).toBe(true);
  });

  testOnNode('has backpressure, and copies what it takes', async () => {
    using stream = fromNodeStream(new PassThrough());
    const taken = fill(stream);
    expect(taken.length).toBeLessThan(200_000);
    stream.shutdown();
    expect((await readAll(stream)).equals(taken)).toBe(true);
  });

  testOnNode('stops asking an endless source that nobody reads', async () => {
    let made = 0;
    using stream = fromNodeStream(
      quiet({
        read() {
          this.push(Buffer.alloc(1000, made++));
        },
      }),
    );
    await sleep(5);
    expect(made).toBe(0);
    await readSome(stream);
    await sleep(20);
    expect(made).toBeLessThan(300);
  });

  testOnNode('writes on after the end of input, also on a socket made without allowHalfOpen', async () => {
    const server = net.createServer({ allowHalfOpen: true });
    const port = await listen(server);
    using stream = fromNodeStream(net.connect(port, '127.0.0.1'));
    const [peer] = await once(server, 'connection');
    peer.end('bye');
    expect(await readText(stream)).toBe('bye');
    expect(stream.remoteAddress).toEqual({ host: '127.0.0.1', port });
    await sleep(5);
    await writeAll(stream, 'late');
    stream.close();
    expect((await peer.toArray()).join('')).toBe('late');
  });

  testOnNode('runs no callback inside a write that the Duplex answers at once', async () => {
    using stream = fromNodeStream(new PassThrough());
    const seen = [];
    io(stream, 'r', () => seen.push(stream.read()));
    await sleep(5);
    stream.write(Uint8Array.of(1));
    expect(seen).toEqual([]);
    await expect.poll(() => seen, { timeout: 30_000 }).toEqual([Uint8Array.of(1)]);
  });

  testOnNode('gives the buffered bytes, and then the error with its code', async () => {
    const duplex = quiet();
    using stream = fromNodeStream(duplex);
    const cause = Object.assign(new Error('gone'), { code: 'EHOSTDOWN' });
    duplex.push('last words');
    duplex.destroy(cause);
    const chunks = [];
    await expect(readAll(stream, chunks)).rejects.toMatchObject({ code: 'EHOSTDOWN', cause });
    expect(Buffer.concat(chunks).toString()).toBe('last words');
    expect(() => stream.write(new Uint8Array(1))).toThrow('gone');
  });

  testOnNode('a Duplex that is destroyed without an end is cut, not ended', async () => {
    const [early, late] = [quiet().destroy(), quiet()];
    await once(early, 'close');
    const streams = [early, late].map((duplex) => fromNodeStream(duplex));
    late.destroy();
    for (const stream of streams) {
      await expect(readSome(stream)).rejects.toMatchObject({ code: 'ECONNRESET' });
      await expect(writeAll(stream, 'x')).rejects.toMatchObject({ code: 'EPIPE' });
    }
  });

  testOnNode('a write that fails, at once, later or by throwing, is the error of the stream', async () => {
    const failure = new Error('disk on fire');
    const throwing = () => {
      throw failure;
    };
    for (const write of [(_, __, done) => done(failure), (_, __, done) => setImmediate(done, failure), throwing]) {
      using stream = fromNodeStream(quiet({ write }));
      await expect(writeAll(stream, Buffer.alloc(100_000))).rejects.toMatchObject({ code: 'EIO', cause: failure });
    }
  });

  testOnNode('close lets the Duplex finish, and then destroys it', async () => {
    const steps = [];
    const later = (step, done) => setImmediate(() => done(void steps.push(step)));
    const duplex = quiet({ write: (_, __, done) => later('write', done), final: (done) => later('final', done) });
    const stream = fromNodeStream(duplex);
    stream.write(new Uint8Array(1));
    stream.close();
    await once(duplex, 'close');
    expect(steps).toEqual(['write', 'final']);
  });

  testOnNode('text comes as its bytes, and objects are refused', async () => {
    using text = fromNodeStream(new PassThrough({ encoding: 'hex' }).end('é'));
    expect(await readText(text)).toBe('é');
    using objects = fromNodeStream(new PassThrough({ objectMode: true }).end({}));
    await expect(readSome(objects)).rejects.toMatchObject({ code: 'EBADMSG' });
    expect(() => fromNodeStream(Readable.from([]))).toThrow(/^duplex must be a Duplex/);
  });
});

describe('toNodeStream', () => {
  testOnNode('pipes both ways at once, and closes itself when both have ended', async () => {
    for (const ends of [socketPair({ capacity: 1000 }), await tcpPair()]) {
      const [near, far] = ends.map((end) => toNodeStream(end));
      const data = randomBytes(1 << 20);
      const [echo] = await Promise.all([near.end(data).toArray(), pipeline(far, far), once(far, 'close')]);
      expect(Buffer.concat(echo).equals(data)).toBe(true);
      expect(ends.map((end) => end.closed)).toEqual([true, true]);
    }
  });

  testOnNode('has backpressure both ways', async () => {
    const [near, far] = socketPair();
    const duplex = toNodeStream(near);
    expect(duplex.write(Buffer.alloc(1 << 20))).toBe(false);
    duplex.read();
    let sent = 0;
    io(far, 'w', () => {
      sent += far.write(new Uint8Array(10_000));
    });
    await sleep(30);
    expect(sent).toBeLessThan(300_000);
    expect(duplex.writableLength).toBe(1 << 20);
    duplex.destroy();
    far.close();
  });

  testOnNode('an error of the stream destroys the Duplex', async () => {
    const source = quiet();
    const duplex = toNodeStream(fromNodeStream(source)).resume();
    source.destroy(Object.assign(new Error('reset'), { code: 'ECONNRESET' }));
    expect(await once(duplex, 'error')).toMatchObject([{ code: 'ECONNRESET' }]);
  });

  testOnNode('does not finish if the last write fails', async () => {
    const source = quiet({ write: (_, __, done) => setImmediate(done, new Error('lost')) });
    await expect(once(toNodeStream(fromNodeStream(source)).end('x'), 'finish')).rejects.toThrow('lost');
  });

  testOnNode('destroy closes the stream, and fails the write that waits', async () => {
    const [near, far] = socketPair({ capacity: 2 });
    const duplex = toNodeStream(near);
    const written = new Promise((done) => duplex.write('abcd', done));
    duplex.destroy();
    expect([await written, await readText(far)]).toMatchObject([{ code: 'ECANCELED' }, 'ab']);
  });

  testOnNode('a closed stream is EBADF, and any other object a TypeError', async () => {
    const [near] = socketPair();
    near.close();
    await expect(toNodeStream(near).toArray()).rejects.toMatchObject({ code: 'EBADF' });
    expect(() => toNodeStream(new PassThrough())).toThrow(TypeError);
  });
});
