import { EventEmitter } from 'node:events';
import net from 'node:net';
import { listen } from '../../test/support/peers.js';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const short = (text) => Buffer.concat([Buffer.of(text.length), Buffer.from(text)]);
const readShort = (bytes, at) => bytes.toString('latin1', at + 1, at + 1 + bytes[at]);

function frame(type, channel, ...parts) {
  const payload = Buffer.concat(parts);
  const head = Buffer.of(type, channel >> 8, channel, 0, 0, 0, 0);
  head.writeUInt32BE(payload.length, 3);
  return Buffer.concat([head, payload, hex('ce')]);
}

/**
 * As much of AMQP 0-9-1 as the example needs, with no RabbitMQ: queues that deliver in turn, and never again. It sends
 * no heartbeats. It emits 'heartbeat', and each method that it gets by class and method, in hex.
 */
export async function scriptedBroker() {
  const broker = new EventEmitter();
  const queues = new Map();
  let names = 0;

  function update(name, part, item) {
    if (!queues.has(name)) queues.set(name, { messages: [], consumers: [] });
    const { messages, consumers, [part]: list } = queues.get(name);
    list.push(item);
    while (messages.length > 0 && consumers.length > 0) {
      consumers[0](messages.shift());
      consumers.push(consumers.shift());
    }
  }

  function serve(socket) {
    const published = new Map();
    let message = [];
    let unread = Buffer.alloc(0);
    let skip = 'AMQP0091'.length;

    function onFrame(type, channel, payload) {
      const reply = (method, ...parts) => socket.write(frame(1, channel, hex(method), ...parts));
      if (type === 8) return broker.emit('heartbeat');
      if (type === 2) return message.push(payload);
      if (type === 3) {
        published.set(channel, (published.get(channel) ?? 0) + 1);
        reply('003c0050 00000000000000', Buffer.of(published.get(channel), 0));
        return update(message[0], 'messages', [message[1], payload]);
      }
      const deliver = ([header, body]) => {
        reply('003c003c', short('tag'), hex('0000000000000001 00 00 00'));
        socket.write(Buffer.concat([frame(2, channel, header), frame(3, channel, body)]));
      };
      const method = payload.toString('hex', 0, 4);
      const actions = {
        '000a000b': () => reply('000a001e 07ff 00002000 003c'), // start-ok: tune
        '000a0028': () => reply('000a0029 00'), // connection.open
        '000a0032': () => reply('000a0033'), // connection.close
        '0014000a': () => reply('0014000b 00000000'), // channel.open
        '00140028': () => reply('00140029'), // channel.close
        '0032000a': () => reply('0032000b', short(readShort(payload, 6) || `q${++names}`), Buffer.alloc(8)), // declare
        '0055000a': () => reply('0055000b'), // confirm.select
        '003c000a': () => reply('003c000b'), // basic.qos
        '003c0014': () => {
          reply('003c0015', short('tag')); // basic.consume
          update(readShort(payload, 6), 'consumers', deliver);
        },
        '003c0028': () => {
          message = [readShort(payload, 7)]; // basic.publish
        },
      };
      actions[method]?.();
      return broker.emit(method);
    }

    socket.write(frame(1, 0, hex('000a000a 0009 00000000 00000000 00000000'))); // connection.start
    socket.on('error', () => {});
    socket.on('data', (data) => {
      unread = Buffer.concat([unread, data]).subarray(skip);
      skip = 0;
      while (unread.length >= 8 && unread.length >= 8 + unread.readUInt32BE(3)) {
        const end = 7 + unread.readUInt32BE(3);
        onFrame(unread[0], unread.readUInt16BE(1), unread.subarray(7, end));
        unread = unread.subarray(end + 1);
      }
    });
  }

  return Object.assign(broker, { url: `amqp://127.0.0.1:${await listen(net.createServer(serve))}` });
}
