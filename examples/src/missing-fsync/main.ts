// Finds a missing fsync with simulated power losses, and checks the fix.
import '@anyevent/sim/node';
import assert from 'node:assert/strict';
import { sleep } from '@anyevent/core';
import { explore, type Fault, type Sim } from '@anyevent/sim';
import { load, type Save, saveAtomically, saveWithoutSync } from './store.js';

const FILE = '/data/orders.json';
const runs = 30;

/** A shop counts its orders. After each restart, the file must hold every order that was confirmed. */
function countOrders(save: Save, kinds: Fault['kind'][]): (sim: Sim) => Promise<void> {
  return async (sim) => {
    let confirmed = 0;
    async function shop(): Promise<void> {
      let { orders } = (await load(FILE)) as { orders: number };
      assert(orders >= confirmed, `the shop confirmed order ${confirmed}, but the file says ${orders}`);
      for (; ; await sleep(20)) {
        await save(FILE, { orders: ++orders });
        confirmed = orders;
      }
    }
    sim.host('shop', shop, { volumes: ['/data'] });
    sim.disk('shop').writeFile(FILE, JSON.stringify({ orders: 0 }));
    await sim.chaos({ machines: ['shop'], duration: 500, kinds });
    await sleep(20); // The last restart checks the file too.
  };
}

await explore({ runs }, countOrders(saveWithoutSync, ['crash']));
console.log(`Without a sync, ${runs} seeds of crashes pass. With power losses:\n`);

const failure: Error = await explore({ runs }, countOrders(saveWithoutSync, ['crash', 'powerLoss'])).then(
  () => assert.fail('no seed showed the bug'),
  (error) => error,
);
console.log(`${failure.message}\n`);

await explore({ runs }, countOrders(saveAtomically, ['crash', 'powerLoss']));
console.log(`With { atomic: true }, ${runs} seeds of crashes and power losses pass.`);
