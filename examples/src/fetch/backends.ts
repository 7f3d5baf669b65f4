import { type Backend, currentBackend } from '@anyevent/core';

/** Each is imported only when it is asked for, so one that does not load cannot stop the others. */
const LOADERS = new Map<string, () => Promise<Backend>>([
  ['node', async () => (await import('@anyevent/backend-node')).nodeBackend()],
  ['uws', async () => (await import('@anyevent/backend-uws')).uwsBackend()],
  ['pure', async () => (await import('@anyevent/backend-pure')).pureBackend()],
]);

export const BACKEND_NAMES = [...LOADERS.keys()];

/** With no name, core chooses: by ANYEVENT_BACKEND, or else what is installed. */
export async function loadBackend(name: string | undefined): Promise<Backend> {
  if (name === undefined) return currentBackend();
  const load = LOADERS.get(name);
  if (!load) throw new Error(`unknown backend "${name}": choose one of ${BACKEND_NAMES.join(', ')}`);
  return load();
}
