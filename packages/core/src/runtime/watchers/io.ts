import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkFunction, checkOneOf, checkOptions } from '../base/arguments.js';
import type { Watcher } from '../loop/watcher.js';
import type { ByteStream } from '../stream/byte-stream.js';
import { IoWatcher } from '../stream/io-watcher.js';
import { checkStream } from '../stream/stream.js';

/**
 * Calls back in every turn in which `stream` can be read ('r') or written ('w'), which includes its end and its errors.
 */
export function io(
  stream: ByteStream,
  poll: 'r' | 'w',
  callback: (watcher: Watcher) => void,
  options?: Cancellable,
): Watcher {
  checkStream('stream', stream);
  checkOneOf('poll', poll, ['r', 'w']);
  checkFunction('callback', callback);
  checkOptions('options', options, CANCELLABLE);
  return new IoWatcher(stream, poll, callback).stopOn(options?.signal).start();
}
