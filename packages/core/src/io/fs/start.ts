import { type Backend, currentBackend, type Future, FutureImpl, hooksFor } from '../../runtime/index.js';
import { checkPath, type Path } from './arguments.js';
import { CancellableFileTask, type Checkpoint, FileTask, fileError, type Steps } from './task.js';

/** The paths of an operation, by the names of their arguments. */
type Paths<Name extends string, Value> = Readonly<Record<Name, Value>>;

/** Starts an operation that cannot be cancelled. `verb` is for messages, as in "cannot rename 'a' to 'b'". */
export function start<Name extends string, T>(
  verb: string,
  paths: Paths<Name, Path>,
  body: (paths: Paths<Name, string>, backend: Backend) => Steps<T>,
): Future<T> {
  return withResolved(verb, paths, (backend, action, resolved) =>
    new FileTask(backend, action, () => body(resolved, backend)).start().run(),
  );
}

/** Starts an operation that `cancel` or `signal` stops at its next checkpoint. */
export function startCancellable<T>(
  verb: string,
  path: Path,
  signal: AbortSignal | undefined,
  body: (path: string, checkpoint: Checkpoint, backend: Backend) => Steps<T>,
): Future<T> {
  return withResolved(verb, { path }, (backend, action, resolved) => {
    if (signal?.aborted) return FutureImpl.aborted(signal.reason);
    const task = new CancellableFileTask(backend, action, (checkpoint) => body(resolved.path, checkpoint, backend));
    return task.stopOn(signal).start().run();
  });
}

/** Resolves the paths now, because the working directory may change before the backend uses them. */
function withResolved<Name extends string, T>(
  verb: string,
  paths: Paths<Name, Path>,
  begin: (backend: Backend, action: string, paths: Paths<Name, string>) => Future<T>,
): Future<T> {
  for (const name in paths) checkPath(name, paths[name]);
  const backend = currentBackend();
  const resolved = {} as Record<Name, string>;
  try {
    const hooks = hooksFor(backend, 'file');
    for (const name in paths) resolved[name] = hooks.resolve(paths[name]);
  } catch (error) {
    if ((error as Error).name === 'TypeError') throw error;
    return FutureImpl.failed(fileError(describe(verb, paths), error));
  }
  return begin(backend, describe(verb, resolved), resolved);
}

function describe(verb: string, paths: Paths<string, Path>): string {
  return `${verb} '${Object.values(paths).join("' to '")}'`;
}
