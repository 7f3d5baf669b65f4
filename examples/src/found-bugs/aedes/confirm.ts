// On real sockets, the broker gets the PUBREC packets of two QoS 2 messages before it gets the first PUBCOMP.
import assert from 'node:assert/strict';
import { on, once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { Aedes } from 'aedes';
import mqtt from 'mqtt';
import { HOST, listen, relay } from '../loopback.js';

const PUBREC_SIZE = 4;

/** Holds back what the subscriber sends until that is two PUBREC packets, and then forwards them in `reads` reads. */
async function delayPubrecs(toBroker: Socket, fromSubscriber: Socket, reads: 1 | 2): Promise<void> {
  let held = Buffer.alloc(0);
  for await (const [data] of on(fromSubscriber.unpipe().resume(), 'data')) {
    held = Buffer.concat([held, data]);
    if (held.length >= 2 * PUBREC_SIZE) break;
  }
  fromSubscriber.pause();
  if (reads === 2) {
    toBroker.write(held.subarray(0, PUBREC_SIZE));
    held = held.subarray(PUBREC_SIZE);
    await once(toBroker, 'data');
  }
  toBroker.write(held);
  fromSubscriber.pipe(toBroker);
}

/** Publishes "one" and "two", reconnects the subscriber, and returns what the subscriber received. */
async function deliver(reads: 1 | 2): Promise<string[]> {
  const broker = await Aedes.createBroker();
  const brokerPort = await listen(createServer(broker.handle));
  let link!: { server: Socket; client: Socket };
  const relayPort = await relay(brokerPort, (server, client) => {
    link = { server, client };
    server.pipe(client);
  });

  const publisher = await mqtt.connectAsync(`mqtt://${HOST}:${brokerPort}`);
  const session = { clientId: 'subscriber', clean: false, reconnectPeriod: 20 };
  const subscriber = await mqtt.connectAsync(`mqtt://${HOST}:${relayPort}`, session);
  const received: string[] = [];
  subscriber.on('message', (_topic, payload) => received.push(String(payload))).on('error', () => {});
  await subscriber.subscribeAsync('orders', { qos: 2 });

  const acknowledgements = on(broker, 'ack');
  for (const order of ['one', 'two']) publisher.publish('orders', order, { qos: 2 });
  await delayPubrecs(link.server, link.client, reads);
  await acknowledgements.next();
  await acknowledgements.next();
  link.client.resetAndDestroy();

  // The broker has resent its queue by `clientReady`, so this marker arrives after every other message.
  await once(broker, 'clientReady');
  publisher.publish('orders', 'end', { qos: 2 });
  await new Promise<void>((resolve) => subscriber.on('message', () => received.includes('end') && resolve()));

  await Promise.all([publisher.endAsync(true), subscriber.endAsync(true)]);
  broker.close();
  const orders = received.slice(0, -1);
  console.log(`Reads: ${reads}. The publisher sent one, two. The subscriber received ${orders.join(', ')}.`);
  return orders;
}

assert.deepEqual(await deliver(1), ['two']);
assert.deepEqual(await deliver(2), ['one', 'two', 'two']);
