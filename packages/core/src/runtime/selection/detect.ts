import { loadFromApplication } from '#host/detect';
import { environment } from '#host/process';
import { AnyEventError, messageOf } from '../base/errors.js';
import type { Backend } from '../contract/backend.js';

const OFFICIAL = ['node', 'uws', 'pure'];
const DETECTED = ['node', 'pure'];

export function isBackend(value: unknown): value is Backend {
  const backend = value as Partial<Backend> | null | undefined;
  return typeof backend?.name === 'string' && typeof backend.loop?.turn === 'function' && !!backend.hooks;
}

/**
 * Finds the backend when the application has named none in its code. `chosen` returns one that a loaded module has
 * named.
 */
export function detectBackend(chosen: () => Backend | undefined): Backend {
  const wanted = environment('ANYEVENT_BACKEND')?.trim();
  for (const name of wanted ? [wanted] : DETECTED) {
    const specifier = OFFICIAL.includes(name) ? `@anyevent/backend-${name}` : name;
    const module = load(specifier);
    if (module !== undefined) return chosen() ?? backendOf(module, specifier);
  }
  throw new AnyEventError('ENOTSUP', notInstalled(wanted));
}

function load(specifier: string): unknown {
  try {
    return loadFromApplication(specifier);
  } catch (cause) {
    const register = specifier.startsWith('@anyevent/')
      ? specifier.replace(/\/register$/, '')
      : '@anyevent/backend-node';
    const advice = `Choose the backend before its first use instead: import '${register}/register', or call useBackend()`;
    throw new AnyEventError('ENOTSUP', `cannot load the backend ${specifier}: ${messageOf(cause)}\n${advice}`, {
      cause,
    });
  }
}

function backendOf(module: unknown, specifier: string): Backend {
  const exported = module as Record<string, unknown>;
  const named = Object.keys(exported).filter((name) => /backend$/i.test(name));
  const source = exported.default ?? (named.length === 1 ? exported[named[0] as string] : module);
  const backend: unknown = typeof source === 'function' ? source() : source;
  if (isBackend(backend)) return backend;
  throw new AnyEventError(
    'ENOTSUP',
    `${specifier} is not a backend: it must call useBackend(), or export a backend or a function that makes one, ` +
      'as its default or under the one name that ends in "Backend"',
  );
}

function notInstalled(wanted: string | undefined): string {
  if (wanted && !OFFICIAL.includes(wanted)) {
    return (
      `ANYEVENT_BACKEND is "${wanted}", which is not ${OFFICIAL.join(', ')} or an installed module: ` +
      'install that module, or use "node" with @anyevent/backend-node'
    );
  }
  const name = `@anyevent/backend-${wanted || 'node'}`;
  const problem = wanted
    ? `ANYEVENT_BACKEND is "${wanted}", but that backend was not found: install ${name}`
    : `no backend was found: install ${name} or @anyevent/backend-pure`;
  return `${problem}. A bundle cannot search for one, so there import '${name}/register' first (in a browser, the pure one)`;
}
