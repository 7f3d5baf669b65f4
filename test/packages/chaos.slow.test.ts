import '@anyevent/sim/node';
import { describe, test } from 'vitest';
import { certificate } from '../support/certificate.js';
import { cases as others } from './others.js';
import { cases as ours } from './ours.js';

const identity = certificate(['web']);

describe.each(Object.entries({ others, ours }))('under chaos, %s', (_, cases) => {
  for (const [name, run] of Object.entries(cases)) test(name, { timeout: 300_000 }, () => run(identity));
});
