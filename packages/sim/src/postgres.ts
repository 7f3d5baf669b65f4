/**
 * Runs a real PostgreSQL server as a machine of a simulation. See docs/simulation/databases.md.
 * @module
 */

/// <reference lib="esnext.disposable" preserve="true" />

import { checkName } from '@anyevent/core/backend';
import { definePostgres } from './servers/postgres/definition.js';
import { findInstallation } from './servers/postgres/installation.js';
import { checkCall, startServer } from './servers/server.js';
import type { SimServer } from './servers/sim-server.js';

function checkSetup(name: string, value: unknown): void {
  if (typeof value !== 'string' && typeof value !== 'function') {
    throw new TypeError(`${name} must be a string of SQL or a function`);
  }
}

/** Starts a private PostgreSQL server. Call it once, outside any simulation. */
export async function postgres(
  options: {
    /** SQL, or a function that gets a URL for a real connection. Every run starts from the state that it leaves. */
    setup?: string | ((url: string) => unknown) | undefined;
    /** The folder that holds initdb and postgres. Default: from PATH, pg_config, or the usual install folders. */
    bin?: string | undefined;
  } = {},
): Promise<SimServer> {
  checkCall('postgres', options, { setup: checkSetup, bin: checkName });
  return startServer(definePostgres(await findInstallation(options.bin), options.setup));
}
