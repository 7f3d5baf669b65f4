/**
 * Runs a real Redis or Valkey server as a machine of a simulation. See docs/simulation/databases.md.
 * @module
 */

/// <reference lib="esnext.disposable" preserve="true" />

import { AnyEventError, checkName } from '@anyevent/core/backend';
import { findProgram } from './servers/programs.js';
import { defineRedis } from './servers/redis/definition.js';
import { checkCall, startServer } from './servers/server.js';
import type { SimServer } from './servers/sim-server.js';

export type { SimServer } from './servers/sim-server.js';

function checkPersistence(name: string, value: unknown): void {
  if (value !== 'always' && value !== 'none') throw new TypeError(`${name} must be 'always' or 'none'`);
}

/** Starts a private Redis or Valkey server. Call it once, outside any simulation. */
export async function redis(
  options: {
    /** With 'none', a crash of its machine empties it. Default 'always': every acknowledged write survives. */
    persistence?: 'always' | 'none' | undefined;
    /** The server program. Default: redis-server or valkey-server from PATH. */
    bin?: string | undefined;
  } = {},
): Promise<SimServer> {
  checkCall('redis', options, { persistence: checkPersistence, bin: checkName });
  const names = options.bin === undefined ? ['redis-server', 'valkey-server'] : [options.bin];
  const program = names.map(findProgram).find(Boolean);
  if (!program) {
    const advice = 'Install Redis or Valkey, for example with "apt-get install redis-server"';
    throw new AnyEventError('ENOTSUP', `the program ${names.join(' or ')} was not found. ${advice}`);
  }
  return startServer(defineRedis(program, options.persistence !== 'none'));
}
