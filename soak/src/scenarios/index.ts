export interface Scenario {
  /** `run` throws if a guarantee is violated. `scale` shrinks its counts and durations, for a quick look. */
  load(): Promise<{ run(scale: number): Promise<void> }>;
  /** Arguments of the shell's `ulimit`, for the scenario's process. */
  ulimit?: string;
  nodeFlags?: string[];
  /** Whether the scenario runs on the simulator instead of the real backends. */
  simulated?: boolean;
}

export const BACKENDS: readonly string[] = ['sim', 'node', 'uws', 'pure'];

export const SCENARIOS: Readonly<Record<string, Scenario>> = {
  model: { load: () => import('./model.js'), simulated: true },
  tasks: { load: () => import('./tasks.js'), simulated: true },
  connections: { load: () => import('./connections.js') },
  serving: { load: () => import('./serving.js') },
  topics: { load: () => import('./topics.js') },
  bodies: { load: () => import('./bodies.js') },
  cycles: { load: () => import('./cycles.js') },
  proxy: { load: () => import('./proxy.js') },
  descriptors: { load: () => import('./descriptors.js'), ulimit: '-n 512' },
  limits: { load: () => import('./limits.js'), ulimit: `-d ${1024 * 1024}`, nodeFlags: ['--max-old-space-size=256'] },
  scaling: { load: () => import('./scaling.js') },
};
