import { start } from './program.js';

/** Starts the built example `name`, as its npm script does. */
export function example(name, args = [], { backend = 'node', env = {}, ...options } = {}) {
  const main = `examples/dist/${name}/main.js`;
  return start(process.execPath, [main, ...args], { env: { ANYEVENT_BACKEND: backend, ...env }, ...options });
}
