import { type ContextVariable, createContextVariable } from '#host/context';
import { checkFunction, wrongType } from '../base/arguments.js';
import { AnyEventError } from '../base/errors.js';
import { shared } from '../base/shared.js';
import type { Backend } from '../contract/backend.js';
import { detectBackend, isBackend } from './detect.js';

interface Scope {
  /** Undefined once the scope is over. */
  backend: Backend | undefined;
  readonly parent: Scope | undefined;
  /** True from `enterBackend` inwards: code outside never sees such a scope, which may well never end. */
  readonly confined: boolean;
}

interface Choice {
  /** What `useBackend` named. */
  named: Backend | undefined;
  /** The process's backend, from its first use on. */
  fixed: Backend | undefined;
  /** The calls of `withBackend` that have not settled, oldest first. */
  readonly open: Scope[];
  /** Made at the first need, because tracking async context slows every promise on older Nodes. */
  scope: ContextVariable<Scope> | undefined;
}

const choice = shared<Choice>('choice', () => ({ named: undefined, fixed: undefined, open: [], scope: undefined }));

function checkBackend(backend: unknown): void {
  if (!isBackend(backend)) throw wrongType('backend', 'a backend, such as nodeBackend()', backend);
}

/** Chooses the process's backend. The first use of the loop fixes the choice: naming another one then throws. */
export function useBackend(backend: Backend): void {
  checkBackend(backend);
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

/** The backend that new watchers, streams and handles are made on. Asking counts as a use. */
export function currentBackend(): Backend {
  return scopedBackend() ?? choice.fixed ?? fixChoice();
}

/** The backend of `withBackend` or `enterBackend`, if one holds. Asking is no use of the loop. */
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

/** For tests: `backend` is the current one until `body` settles, then what it left running is stopped. */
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
 * Runs `body` with `backend` current for it and for all that it starts, for good, and for nothing else. This is how a
 * simulator tells its machines apart. It needs async context, which a browser lacks: there it throws ENOTSUP.
 */
export function enterBackend<T>(backend: Backend, body: () => T): T {
  checkBackend(backend);
  const scope = newScope(backend, true);
  if (!choice.scope) throw new AnyEventError('ENOTSUP', 'this host has no async context: use Node, Bun or Deno');
  return choice.scope.run(scope, body);
}
