import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { uwsBackend } from '@anyevent/backend-uws';
import { describe, test } from 'vitest';
import { uwsMissing } from '../../../test/support/uws.js';

export const backends = { node: nodeBackend, uws: uwsBackend, pure: pureBackend };

/** A `describe` for each backend. */
export function describeBackends(body) {
  for (const [name, create] of Object.entries(backends)) {
    if (name === 'uws' && uwsMissing) test.skip('uws, as uWebSockets.js does not load');
    else describe(name, () => body(name, create));
  }
}
