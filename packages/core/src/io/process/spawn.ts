import type { Future, Redirection, Redirections, SpawnOptions } from '../../runtime/index.js';
import {
  type Backend,
  checkArray,
  checkBoolean,
  checkHonoured,
  checkName,
  checkNonNegative,
  checkOneOf,
  checkOptions,
  currentBackend,
  hooksFor,
  Operation,
  type OptionChecks,
  wrongType,
} from '../../runtime/index.js';
import { Child, type ChildProcess } from './child-process.js';

function checkRedirection(name: string, value: unknown): void {
  checkOneOf(name, value, ['pipe', 'inherit', 'ignore']);
}

function checkArgument(name: string, value: unknown): void {
  if (value !== '') checkName(name, value);
}

export function checkArgv(argv: readonly string[]): void {
  checkArray('argv', argv, checkArgument);
  checkName('argv[0]', argv[0]);
}

export const SPAWN_OPTIONS: OptionChecks = {
  cwd: checkName,
  group: checkBoolean,
  killAfter: checkNonNegative,
  stdin: checkRedirection,
  stdout: checkRedirection,
  env(name, value): void {
    if (typeof value !== 'object' || value === null) throw wrongType(name, 'an object', value);
    for (const [key, text] of Object.entries(value)) {
      checkName(`a name in ${name}`, key);
      if (key.includes('=', 1)) throw wrongType(`a name in ${name}`, "free of '='", key);
      if (text !== undefined) checkArgument(`${name}.${key}`, text);
    }
  },
};

export function startChild(
  backend: Backend,
  argv: readonly string[],
  options: SpawnOptions & Redirections,
  stderr: Redirection,
): Operation<Child> {
  const child = new Child(backend.loop, options);
  const { cwd, env, group, killAfter, stdin = 'pipe', stdout = 'pipe' } = options;
  const request = { argv: [...argv], cwd, env: env && { ...env }, group, killAfter, stdin, stdout, stderr };
  const spec = { kind: 'spawn', description: `starting ${argv[0]}`, discard: () => child.terminate() };
  return new Operation<Child>(backend.loop, spec, (reply) => {
    const hooks = hooksFor(backend, 'process');
    checkHonoured(backend, hooks.spawn, { group, stdin: stdin !== 'pipe', stdout: stdout !== 'pipe' });
    return hooks.spawn(
      request,
      (exit) => child.exited(exit),
      { resolve: (spawned) => reply.resolve(child.started(spawned)), reject: (error) => reply.reject(error) },
      () => child.allEnded(),
    );
  });
}

const OPTIONS: OptionChecks = { ...SPAWN_OPTIONS, stderr: checkRedirection };

/** Starts a program. No shell is involved, so the arguments are passed literally. */
export function spawn(
  argv: readonly string[],
  options: SpawnOptions &
    Redirections & {
      /** Where the child's standard error leads. The default is 'inherit'. */
      stderr?: 'pipe' | 'inherit' | 'ignore' | undefined;
    } = {},
): Future<ChildProcess> {
  checkArgv(argv);
  checkOptions('options', options, OPTIONS);
  return startChild(currentBackend(), argv, options, options.stderr ?? 'inherit').future as Future<ChildProcess>;
}
