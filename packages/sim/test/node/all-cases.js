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
import { cases as diskAgreement } from './disks/agreement.js';
import { cases as diskModel } from './disks/model.js';
import { cases as diskPrograms } from './disks/programs.js';
import { cases as volumes } from './disks/volumes.js';

export const groups = {
  'the simulation agrees with the real kernel': agreement,
  'it fails closed': closed,
  isolation,
  'time and chance': time,
  timestamps,
  'the thread pool': pool,
  'disks: volumes': volumes,
  'disks: programs': diskPrograms,
  'disks: the model': diskModel,
  // A volume reports the errors of Linux.
  ...(process.platform === 'linux' && { 'disks: a volume agrees with a real folder': diskAgreement }),
  failures,
  processes,
};
