// Each case takes a key and its certificate, and uses node:assert alone, so that any runner on any Node can run it.
import './kept.js';
import '@anyevent/sim/node';
import { cases as agreement } from './agreement/index.js';
import { cases as closed } from './cases/closed.js';
import { cases as failures } from './cases/failures.js';
import { cases as isolation } from './cases/isolation.js';
import { cases as pool } from './cases/pool.js';
import { cases as processes } from './cases/processes.js';
import { cases as time } from './cases/time.js';
import { cases as timestamps } from './cases/timestamps.js';

export const groups = {
  'the simulation agrees with the real kernel': agreement,
  'it fails closed': closed,
  isolation,
  'time and chance': time,
  timestamps,
  'the thread pool': pool,
  failures,
  processes,
};
