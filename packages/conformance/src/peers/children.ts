import { type ChildProcess, child, condvar, type Exit, type Future } from '@anyevent/core';
import { ensure } from '../harness/assert.js';

export function exitOf(started: ChildProcess): Future<Exit> {
  const exit = condvar<Exit>();
  child(started, (result) => {
    ensure(!exit.ready, 'a child watcher fired twice');
    exit.send(result);
  });
  return exit;
}
