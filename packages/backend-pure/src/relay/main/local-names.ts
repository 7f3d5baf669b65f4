// The relay thread uses a descriptor or a relative path later than the caller named it, when its meaning may have changed.
import { isAbsolute } from 'node:path';
import { statDescriptor } from '@anyevent/backend-node/internal';
import type { Cancel } from '@anyevent/core/backend';
import { Relay } from './relay.js';

/** Runs `start`, which asks the relay to use this path or descriptor, so that it means what it does now. */
export function withLocalName(
  { path, fd }: { path?: string | undefined; fd?: number | undefined },
  start: () => Cancel,
): Cancel {
  // The descriptor is checked first, because starting the thread may reuse the number of a closed one.
  if (fd !== undefined) statDescriptor(fd);
  const cancel = start();
  // This thread could change its directory before the relay has used a relative path.
  if (path !== undefined && !isAbsolute(path)) Relay.get().flush();
  return cancel;
}
