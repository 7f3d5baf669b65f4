import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SlotSet } from '../../../dist/runtime/loop/slot-set.js';

test('it has the members that a Set would, whatever is added and deleted', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.boolean(), fc.nat(7)), { maxLength: 100, size: 'max' }), (steps) => {
      const all = Array.from({ length: 8 }, (_, id) => ({ id, slot: 0 }));
      const set = new SlotSet();
      const model = new Set();
      for (const [adds, id] of steps) {
        if (!adds) expect(set.delete(all[id])).toBe(model.delete(id));
        else if (!model.has(id)) set.add(all[id]);
        if (adds) model.add(id);
        expect(set.members.map((member) => member.id).sort()).toEqual([...model].sort());
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});
