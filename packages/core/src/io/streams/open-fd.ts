import { type ByteStream, checkInteger, currentBackend, hooksFor, toAnyEventError } from '../../runtime/index.js';

/** Opens a pipe, socket, terminal or regular file as a stream. Closing it closes `fd`, unless that is 0, 1 or 2. */
export function openFd(fd: number): ByteStream {
  checkInteger('fd', fd, 0, 2 ** 31 - 1);
  const hooks = hooksFor(currentBackend(), 'fd');
  try {
    return hooks.open(fd);
  } catch (error) {
    throw toAnyEventError(error);
  }
}
