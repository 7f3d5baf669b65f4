import '@anyevent/sim/node';
import assert from 'node:assert/strict';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sim } from '@anyevent/sim';
import { Aedes } from 'aedes';
import mqtt from 'mqtt';

/** With QoS 2 and a persistent session, the subscriber must not receive a message twice. */
export async function atMostOnce(sim: Sim): Promise<void> {
  const { received } = await publishUnderChaos(sim);
  const repeated = received.find((order, index) => received.indexOf(order) !== index);
  assert(!repeated, `The subscriber received ${repeated} twice.`);
}

/** With QoS 2 and a persistent session, the subscriber must receive every message. */
export async function atLeastOnce(sim: Sim): Promise<void> {
  const { sent, received } = await publishUnderChaos(sim);
  const lost = sent.find((order) => !received.includes(order));
  assert(!lost, `The subscriber never received ${lost}.`);
}

async function publishUnderChaos(sim: Sim): Promise<{ sent: string[]; received: string[] }> {
  sim.host('broker', async () => createServer((await Aedes.createBroker()).handle).listen(1883));

  const received: string[] = [];
  await new Promise((subscribed) =>
    sim.host('subscriber', () => {
      mqtt
        .connect('mqtt://broker', { clientId: 'subscriber', clean: false, reconnectPeriod: 20 })
        .on('message', (_topic, payload) => received.push(String(payload)))
        .on('error', () => {})
        .subscribe('orders', { qos: 2 }, subscribed);
    }),
  );

  // The faults reset only the subscriber's connection. A crash would lose the session, which is kept in memory.
  const publisher = await mqtt.connectAsync('mqtt://broker');
  const chaos = sim.chaos({ machines: ['subscriber'], kinds: ['cut'], duration: 200, every: 100 });
  const sent: string[] = [];
  while (!chaos.ready) {
    const order = `order-${sent.length + 1}`;
    sent.push(order);
    publisher.publish('orders', order, { qos: 2 });
    await sleep(5);
  }

  // The subscriber gets ten seconds without faults to catch up.
  await sleep(10_000);
  return { sent, received };
}
