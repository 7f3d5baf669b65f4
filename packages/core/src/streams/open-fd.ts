import { checkInteger } from '../base/arguments.js';
import { toAnyEventError } from '../base/errors.js';
import { currentBackend } from '../choice/current.js';
import { hooksFor } from '../contract/backend.js';
import type { ByteStream } from './byte-stream.js';

/** A pipe, socket, terminal or regular file. Closing the stream closes `fd`, unless it is 0, 1 or 2. */
export function openFd(fd: number): ByteStream {
  checkInteger('fd', fd, 0, 2 ** 31 - 1);
  const hooks = hooksFor(currentBackend(), 'fd');
  try {
    return hooks.open(fd);
  } catch (error) {
    throw toAnyEventError(error);
  }
}
