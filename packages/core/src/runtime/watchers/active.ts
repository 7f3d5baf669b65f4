import type { WatcherInfo } from '../loop/work.js';
import { currentBackend } from '../selection/current.js';

/**
 * Lists what the current backend is waiting for, oldest first: watchers, servers, pending operations and busy Handles.
 */
export function activeWatchers(): WatcherInfo[] {
  return currentBackend().loop.list();
}
