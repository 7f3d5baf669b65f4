// Just enough of Redis and PostgreSQL for their real clients, to run on simulated machines.
import net from 'node:net';

/** `take` gives the next message of a buffer and its size, if it is whole. */
function serve(port, take, answerer) {
  const talk = (socket) => {
    const answer = answerer(socket);
    let input = Buffer.alloc(0);
    socket.on('error', () => {});
    socket.on('data', (bytes) => {
      input = Buffer.concat([input, bytes]);
      for (let found = take(input); found; found = take(input)) {
        input = input.subarray(found.size);
        answer(found.message);
      }
    });
  };
  return net.createServer(talk).listen(port);
}

const bulk = (text) => (text === undefined ? '$-1\r\n' : `$${text.length}\r\n${text}\r\n`);

/** For values without line breaks. */
function takeCommand(input) {
  const lines = input.toString('latin1').split('\r\n');
  const count = 1 + 2 * Number(lines[0].slice(1));
  if (lines.length <= count) return undefined;
  const used = lines.slice(0, count);
  return { size: used.join('\r\n').length + 2, message: used.filter((_, at) => at > 0 && at % 2 === 0) };
}

/** `disk` is a Map, which outlasts a crash. */
export function redis(disk) {
  const commands = {
    info: () => bulk('loading:0'),
    get: (key) => bulk(disk.get(key)),
    set: (key, value) => disk.set(key, value) && '+OK\r\n',
    client: () => '+OK\r\n',
  };
  return serve(6379, takeCommand, (socket) => ([name, ...args]) => {
    socket.write(commands[name.toLowerCase()]?.(...args) ?? `-ERR unknown command '${name}'\r\n`);
  });
}

const int = (value, size) => Buffer.from(value.toString(16).padStart(2 * size, '0'), 'hex');

function packet(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(type), int(body.length + 4, 4), body]);
}

/** The first message has no type, and so begins with the high byte of its length. */
function takePacket(input) {
  const start = input[0] === 0 ? 0 : 1;
  const size = input.length < start + 4 ? Infinity : start + input.readUInt32BE(start);
  if (input.length < size) return undefined;
  return { size, message: { type: input.toString('latin1', 0, start), text: input.toString('utf8', start + 4, size) } };
}

/** Answers `SELECT 'text'`, after a moment. */
export function postgres() {
  const TEXT = 25;
  const ready = packet('Z', 'I');
  const column = packet('T', int(1, 2), 'value\0', int(0, 6), int(TEXT, 4), int(0, 8));
  return serve(5432, takePacket, (socket) => ({ type, text }) => {
    if (type === '') socket.write(Buffer.concat([packet('R', int(0, 4)), ready]));
    if (type !== 'Q') return;
    const [, value] = /'(.*)'/.exec(text);
    const row = packet('D', int(1, 2), int(value.length, 4), value);
    setTimeout(() => socket.write(Buffer.concat([column, row, packet('C', 'SELECT 1\0'), ready])), Math.random() * 20);
  });
}
