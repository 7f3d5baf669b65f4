// Reading frames from TCP. Each reader adds up one number for each frame, which is checked.
import { once } from 'node:events';
import net from 'node:net';
import { createInterface } from 'node:readline';
import { Handle, jsonLines, lengthPrefixed, line, type Reader, tcpServer } from '@anyevent/core';
import { decode } from 'it-length-prefixed';
import split2 from 'split2';
import { askPeer, type Contender, check, costOf, HOST, listen, runPerl } from '../measure.js';
import { ASCII_LINE, FRAME_SIZE, MIXED_LINE, RECORD, type Sample } from '../samples.js';

type Read = (port: number) => Promise<number>;

const EACH: Record<Sample, number> = {
  ascii: ASCII_LINE.length,
  mixed: MIXED_LINE.length,
  json: RECORD.id,
  u32be: FRAME_SIZE,
};

function reading(sample: Sample, count: number, read: Read): Contender {
  return () =>
    costOf(count, async (frames) => {
      const port = await askPeer<number>('servers', 'source', sample, frames);
      check('the sum', await read(port), frames * EACH[sample]);
    });
}

const connect = (port: number): net.Socket => net.connect(port, HOST);
const length = (frame: { length: number }): number => frame.length;
const id = (record: typeof RECORD): number => record.id;

function withReadEach<T>(reader: Reader<T>, weigh: (frame: T) => number): Read {
  return async (port) => {
    let sum = 0;
    const handle = new Handle({ connect: { host: HOST, port } });
    handle.readEach(reader, (frame) => {
      sum += weigh(frame);
    });
    await handle.closed;
    return sum;
  };
}

function withEvents<T>(open: (port: number) => NodeJS.EventEmitter, event: string, weigh: (frame: T) => number): Read {
  return async (port) => {
    let sum = 0;
    const source = open(port).on(event, (frame: T) => {
      sum += weigh(frame);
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

export const lines = reading('ascii', 6e6, withReadEach(line(), length));
export const linesReadline = reading('ascii', 6e6, withEvents(readline, 'line', length));
export const linesSplit2 = reading('ascii', 6e6, splitLines);
export const linesPerl: Contender = async () =>
  runPerl('lines', await askPeer<number>('servers', 'source', 'ascii', 5e5), 5e5);

/** The same for a server, whose sockets Node does not let read into memory of the caller's. */
function accepting(serve: (add: (text: string) => void, done: () => void) => Promise<number>): Contender {
  return () =>
    costOf(6e6, async (count) => {
      let sum = 0;
      const add = (text: string): void => {
        sum += text.length;
      };
      await new Promise<void>((done) => {
        serve(add, done).then((port) => askPeer('servers', 'upload', port, 'ascii', count));
      });
      check('the sum', sum, count * EACH.ascii);
    });
}

export const accepted = accepting(async (add, onEof) => {
  return (await tcpServer({}, (stream) => new Handle({ stream, onEof }).readEach(line(), add))).address.port;
});
export const acceptedReadline = accepting((add, done) =>
  listen(
    net.createServer((input) => createInterface({ input, crlfDelay: Infinity }).on('line', add).on('close', done)),
  ),
);
export const acceptedSplit2 = accepting((add, done) =>
  listen(net.createServer((socket) => socket.pipe(split2()).on('data', add).on('close', done))),
);

export const awaited = reading(
  'ascii',
  3e6,
  withForAwait((port) => new Handle({ connect: { host: HOST, port } }).frames(line())),
);
export const awaitedReadline = reading('ascii', 3e6, withForAwait(readline));

export const mixed = reading('mixed', 3e6, withReadEach(line(), length));
export const mixedReadline = reading('mixed', 3e6, withEvents(readline, 'line', length));
export const mixedSplit2 = reading('mixed', 3e6, splitLines);

export const json = reading('json', 1e6, withReadEach(jsonLines<typeof RECORD>(), id));
export const jsonSplit2 = reading(
  'json',
  1e6,
  withEvents((port) => connect(port).pipe(split2(JSON.parse)), 'data', id),
);

const decodeU32 = Object.assign((head: { getUint32(at: number): number }) => head.getUint32(0), { bytes: 4 });

export const frames = reading('u32be', 4e6, withReadEach(lengthPrefixed('u32be'), length));
export const framesLibrary = reading(
  'u32be',
  4e5,
  withForAwait((port) => decode(connect(port), { lengthDecoder: decodeU32 })),
);
export const framesByHand = reading('u32be', 4e6, async (port) => {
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
