// Reading frames from TCP. Each reader adds up one number for each frame, which is checked.
import { once } from 'node:events';
import net from 'node:net';
import { createInterface } from 'node:readline';
import { Handle, jsonLines, lengthPrefixed, line, type Reader, tcpServer } from '@anyevent/core';
import { decode } from 'it-length-prefixed';
import split2 from 'split2';
import { type Contender, callPeer, check, costOf, HOST, listen, runPerl } from '../measure.js';
import { ASCII_LINE, FRAME_SIZE, MIXED_LINE, RECORD, type Sample } from '../samples.js';

type Read = (port: number) => Promise<number>;

const NUMBER_PER_FRAME: Record<Sample, number> = {
  ascii: ASCII_LINE.length,
  mixed: MIXED_LINE.length,
  json: RECORD.id,
  u32be: FRAME_SIZE,
};

function measureReading(sample: Sample, count: number, read: Read): Contender {
  return () =>
    costOf(count, async (frames) => {
      const port = await callPeer<number>('servers', 'source', sample, frames);
      check('the sum', await read(port), frames * NUMBER_PER_FRAME[sample]);
    });
}

const connect = (port: number): net.Socket => net.connect(port, HOST);
const length = (frame: { length: number }): number => frame.length;
const id = (record: typeof RECORD): number => record.id;

function withReadEach<T>(reader: Reader<T>, numberOf: (frame: T) => number): Read {
  return async (port) => {
    let sum = 0;
    const handle = new Handle({ connect: { host: HOST, port } });
    handle.readEach(reader, (frame) => {
      sum += numberOf(frame);
    });
    await handle.closed;
    return sum;
  };
}

function withEvents<T>(
  open: (port: number) => NodeJS.EventEmitter,
  event: string,
  numberOf: (frame: T) => number,
): Read {
  return async (port) => {
    let sum = 0;
    const source = open(port).on(event, (frame: T) => {
      sum += numberOf(frame);
    });
    await once(source, 'close');
    return sum;
  };
}

function withForAwait(open: (port: number) => AsyncIterable<{ length: number }>): Read {
  return async (port) => {
    let sum = 0;
    for await (const frame of open(port)) sum += frame.length;
    return sum;
  };
}

const readline = (port: number): ReturnType<typeof createInterface> =>
  createInterface({ input: connect(port), crlfDelay: Infinity });
const splitLines = withEvents((port) => connect(port).pipe(split2()), 'data', length);

export const lines = measureReading('ascii', 6e6, withReadEach(line(), length));
export const linesReadline = measureReading('ascii', 6e6, withEvents(readline, 'line', length));
export const linesSplit2 = measureReading('ascii', 6e6, splitLines);
export const linesPerl: Contender = async () =>
  runPerl('lines', await callPeer<number>('servers', 'source', 'ascii', 5e5), 5e5);

/** Measures the same on a server, because Node does not let accepted sockets read into the caller's buffer. */
function measureAccepted(serve: (add: (text: string) => void, done: () => void) => Promise<number>): Contender {
  return () =>
    costOf(6e6, async (count) => {
      let sum = 0;
      const add = (text: string): void => {
        sum += text.length;
      };
      await new Promise<void>((done) => {
        serve(add, done).then((port) => callPeer('servers', 'upload', port, 'ascii', count));
      });
      check('the sum', sum, count * NUMBER_PER_FRAME.ascii);
    });
}

export const accepted = measureAccepted(async (add, onEof) => {
  return (await tcpServer({}, (stream) => new Handle({ stream, onEof }).readEach(line(), add))).address.port;
});
export const acceptedReadline = measureAccepted((add, done) =>
  listen(
    net.createServer((input) => createInterface({ input, crlfDelay: Infinity }).on('line', add).on('close', done)),
  ),
);
export const acceptedSplit2 = measureAccepted((add, done) =>
  listen(net.createServer((socket) => socket.pipe(split2()).on('data', add).on('close', done))),
);

export const awaited = measureReading(
  'ascii',
  3e6,
  withForAwait((port) => new Handle({ connect: { host: HOST, port } }).frames(line())),
);
export const awaitedReadline = measureReading('ascii', 3e6, withForAwait(readline));

export const mixed = measureReading('mixed', 3e6, withReadEach(line(), length));
export const mixedReadline = measureReading('mixed', 3e6, withEvents(readline, 'line', length));
export const mixedSplit2 = measureReading('mixed', 3e6, splitLines);

export const json = measureReading('json', 1e6, withReadEach(jsonLines<typeof RECORD>(), id));
export const jsonSplit2 = measureReading(
  'json',
  1e6,
  withEvents((port) => connect(port).pipe(split2(JSON.parse)), 'data', id),
);

const decodeU32 = Object.assign((head: { getUint32(at: number): number }) => head.getUint32(0), { bytes: 4 });

export const frames = measureReading('u32be', 4e6, withReadEach(lengthPrefixed('u32be'), length));
export const framesLibrary = measureReading(
  'u32be',
  4e5,
  withForAwait((port) => decode(connect(port), { lengthDecoder: decodeU32 })),
);
export const framesByHand = measureReading('u32be', 4e6, async (port) => {
  let sum = 0;
  const onFrame = (frame: Buffer): void => {
    sum += frame.length;
  };
  let left: Buffer = Buffer.alloc(0);
  const socket = connect(port).on('data', (chunk: Buffer) => {
    const bytes = left.length > 0 ? Buffer.concat([left, chunk]) : chunk;
    let at = 0;
    while (at + 4 <= bytes.length) {
      const end = at + 4 + bytes.readUInt32BE(at);
      if (end > bytes.length) break;
      onFrame(bytes.subarray(at + 4, end));
      at = end;
    }
    left = bytes.subarray(at);
  });
  await once(socket, 'close');
  return sum;
});
