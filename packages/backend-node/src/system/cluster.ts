import type { Cluster, Worker } from 'node:cluster';

/** Returns this process's node:cluster worker object, or undefined if it is not a worker. A thread never is. */
export function clusterWorker(): Worker | undefined {
  return (process.getBuiltinModule('node:cluster') as unknown as Cluster).worker;
}
