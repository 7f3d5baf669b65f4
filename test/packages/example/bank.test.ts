import '@anyevent/sim/node'; // Before the code under test.
import { explore } from '@anyevent/sim';
import { expect, test } from 'vitest';
import { deposit, serveBank } from './bank.js';

test('no deposit is lost, or booked twice', { timeout: 120_000 }, () =>
  explore({ runs: 10, twice: true }, async (sim) => {
    const ledger = new Map(); // Survives a crash, as a disk would.
    sim.host('bank', () => serveBank(ledger));
    const chaos = sim.chaos({ machines: ['bank'], duration: 1000 });
    let sent = 0;
    for (; !chaos.ready; sent++) await deposit(100);
    expect(ledger.size).toBe(sent);
  }),
);
