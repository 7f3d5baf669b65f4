import { expect, onTestFinished, test } from 'vitest';
import { ChannelReader, ChannelWriter, createChannel } from '../dist/relay/link/channel.js';

function openLane(firstSerial = 0) {
  const ends = createChannel();
  const [writer, reader] = [new ChannelWriter(ends.writer), new ChannelReader(ends.reader)];
  writer.serial = reader.serial = firstSerial;
  writer.counters[0] = writer.counters[16] = firstSerial;
  onTestFinished(() => writer.close());
  return { writer, reader };
}

function drain(reader) {
  const messages = [];
  reader.drain((...message) => messages.push(message));
  return messages;
}

const KINDS = [
  (n) => ['data', new Uint8Array(n % 50).fill(n)],
  (n) => ['data', new Uint8Array(4050 + (n % 12)).fill(n)],
  (n) => ['close', n % 2 ? Infinity : n],
  () => ['end', undefined],
  (n) => ['exited', { code: n, signal: null }],
];

test.for([0, 2 ** 31 - 200, -200])('messages keep their order by either way, from serial number %i', (first) => {
  const { writer, reader } = openLane(first);
  let n = 0;
  for (const burst of [1, 127, 128, 129, 300, 2]) {
    const sent = Array.from({ length: burst }, () => [++n - 100, ...KINDS[((n * n) % 11) % KINDS.length](n)]);
    for (const message of sent) writer.send(...message);
    expect(writer.waitUntilHandled(0)).toBe(false);
    expect(JSON.stringify(drain(reader), show)).toBe(JSON.stringify(sent, show));
    expect(writer.waitUntilHandled(0)).toBe(true);
  }
});

function show(_key, value) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  return typeof value === 'object' ? value : `${typeof value} ${value}`;
}

test.for([10, 10_000])('%i bytes of shared memory arrive as a copy in ordinary memory', (length) => {
  const { writer, reader } = openLane();
  const source = new Uint8Array(new SharedArrayBuffer(20_000), 5, length).fill(1);
  writer.send(1, 'write', source);
  source.fill(2);
  const [[, , bytes]] = drain(reader);
  expect(bytes).toEqual(new Uint8Array(length).fill(1));
  expect(bytes.buffer).toBeInstanceOf(ArrayBuffer);
  expect(bytes.buffer.byteLength).toBe(length);
});
