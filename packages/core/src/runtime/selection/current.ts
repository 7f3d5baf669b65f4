import { type ContextVariable, createContextVariable } from '#host/context';
import { checkFunction, wrongType } from '../base/arguments.js';
import { AnyEventError } from '../base/errors.js';
import { shared, simulatedProgram } from '../base/shared.js';
import type { Backend } from '../contract/backend.js';
import { detectBackend, isBackend } from './detect.js';

interface Scope {
  /** Undefined once the scope is over. */
  backend: Backend | undefined;
  readonly parent: Scope | undefined;
  /** True inside `enterBackend`. Code outside never sees such a scope, which may never end. */
  readonly confined: boolean;
}

interface Choice {
  /** The backend that `useBackend` named. */
  named: Backend | undefined;
  /** The process's backend, from its first use on. */
  fixed: Backend | undefined;
  /** The calls of `withBackend` that have not settled, oldest first. */
  readonly open: Scope[];
  /** This is made on first use, because tracking async context slows every promise on older Nodes. */
  scope: ContextVariable<Scope> | undefined;
}

const choice = shared<Choice>('choice', () => ({ named: undefined, fixed: undefined, open: [], scope: undefined }));

function checkBackend(backend: unknown): void {
  if (!isBackend(backend)) throw wrongType('backend', 'a backend, such as nodeBackend()', backend);
}

/** Chooses the process's backend. The first use of the loop fixes the choice: naming another one then throws. */
export function useBackend(backend: Backend): void {
  checkBackend(backend);
  // The simulator is the backend of a program that it runs.
  if (simulatedProgram.find?.()) return;
  if (!choice.fixed) {
    choice.named = backend;
  } else if (choice.fixed.name !== backend.name) {
    throw new AnyEventError(
      'EBUSY',
      `cannot use the ${backend.name} backend, because the ${choice.fixed.name} backend is already in use: ` +
        'call useBackend(), or import /register, before anything uses the loop',
    );
  }
}

/** Returns the backend on which new watchers, streams and Handles are made. Calling it fixes the choice of backend. */
export function currentBackend(): Backend {
  return scopedBackend() ?? choice.fixed ?? fixChoice();
}

/** Returns the backend of an enclosing `withBackend` or `enterBackend`, without fixing the process's choice. */
export function scopedBackend(): Backend | undefined {
  for (let scope = choice.scope?.getStore(); scope; scope = scope.parent) if (scope.backend) return scope.backend;
  return choice.open.length > 0 ? choice.open.at(-1)?.backend : undefined;
}

function fixChoice(): Backend {
  const backend = choice.named ?? detectBackend(() => choice.named);
  choice.fixed = backend;
  return backend;
}

function newScope(backend: Backend, confined = false): Scope {
  choice.scope ??= createContextVariable();
  const parent = choice.scope?.getStore();
  return { backend, parent, confined: confined || (parent?.confined ?? false) };
}

/**
 * Makes `backend` the current one until `body` settles, and then stops whatever `body` left running. It is meant for
 * tests.
 */
export function withBackend<T>(backend: Backend, body: () => T | PromiseLike<T>): Promise<T> {
  checkBackend(backend);
  checkFunction('body', body);
  const scope = newScope(backend);
  const abandonLeftovers = backend.loop.openScope();
  if (!scope.confined) choice.open.push(scope);
  // Async context keeps overlapping calls apart; `open` serves the code that neither of them started.
  return new Promise<T>((resolve) => resolve(choice.scope ? choice.scope.run(scope, body) : body())).finally(() => {
    abandonLeftovers();
    scope.backend = undefined;
    if (!scope.confined) choice.open.splice(choice.open.indexOf(scope), 1);
  });
}

/**
 * Makes `backend` permanently current for `body` and all that it starts, and for nothing else. A simulator tells its
 * machines apart this way. It needs async context, so in a browser it throws ENOTSUP.
 */
export function enterBackend<T>(backend: Backend, body: () => T): T {
  checkBackend(backend);
  const scope = newScope(backend, true);
  if (!choice.scope) throw new AnyEventError('ENOTSUP', 'this host has no async context: use Node, Bun or Deno');
  return choice.scope.run(scope, body);
}
