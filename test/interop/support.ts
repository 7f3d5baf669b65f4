import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { condvar, Handle, tcpServer } from '@anyevent/core';
import { describe } from 'vitest';
import { testOn } from '../support/backends.js';
import { scratchFolder } from '../support/program.js';

/** Defines the tests of `suite` once for each backend that has sockets of its own. */
export function onEachBackend(suite) {
  describe('node', () => suite(testOn(nodeBackend)));
  describe('pure', () => suite(testOn(pureBackend)));
}

/** Listens for one connection. `accepted` is a Future of its Handle. */
export async function acceptOne(handleOptions = {}) {
  const accepted = condvar();
  const server = await tcpServer({}, (stream) => {
    server.stop();
    accepted.send(new Handle({ stream, ...handleOptions }));
  });
  return { port: server.address.port, accepted };
}

/** The path of a file that holds the certificate, and the key if there is one, for the length of the current test. */
export function pemFile({ cert, key = '' }) {
  const path = join(scratchFolder(), 'identity.pem');
  writeFileSync(path, cert + key);
  return path;
}
