import type { Cluster, Worker } from 'node:cluster';

/** This process as a worker of node:cluster, if it is one. In a thread it never is. */
export function clusterWorker(): Worker | undefined {
  return (process.getBuiltinModule('node:cluster') as unknown as Cluster).worker;
}
