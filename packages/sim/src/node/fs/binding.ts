// Every form of node:fs ends in the functions of one native binding. On a machine with volumes, each of them is
// replaced by an operation that runs in JavaScript, at once or in virtual time.
import fs from 'node:fs';
import type { NodeProcess } from '../base/node-process.js';
import { methodsOf, notSimulated, type Real, route, wrap } from '../base/patch.js';
import { FSReqCallback, fsBinding } from '../base/private-api.js';
import type { NativeRequest } from '../base/private-types.js';
import * as compound from './compound-calls.js';
import { copyTreeSync, prepareCopy, replaceFile } from './copy.js';
import { callOnDescriptor, syscallOf, takesDescriptor } from './descriptor-calls.js';
import { isSimulated, ownsReal, untrackReal } from './descriptors.js';
import { fail, ignoringFailure, labelled } from './errors.js';
import { SimulatedFileHandle } from './file-handle.js';
import { simulateFileJobClasses } from './jobs.js';
import { type Mounts, mountsOf } from './mounts.js';
import { simulateOpeners } from './openers.js';
import { diskFor, type Operation, runAsync, runPromised, runSync, single } from './operation.js';
import { callOnPath, kindAt, pathsOf } from './path-calls.js';
import { encode, type Path } from './raw-paths.js';
import { callReal, failReadOnly, guardNativeWriters } from './real-disk.js';

const { mkdirSync, openSync } = fs;

/** The functions with which Node's module loaders read the real disk. */
const LOADER_CALLS = new Set(['getFormatOfExtensionlessFile', 'internalModuleReadJSON', 'legacyMainResolve']);
/** The calls that change a file through a descriptor, whether or not that was opened for writing. */
const ATTRIBUTE_CALLS = new Set(['fchmod', 'fchown', 'ftruncate', 'futimes']);

/** An operation, and the paths or descriptors that decide whether it takes virtual time. */
type Plan = [operation: Operation, ...files: (Path | number)[]];
type Planner = (mounts: Mounts, ...args: never[]) => Plan;

/** Returns a planner for a function that Node calls only synchronously. */
function atOnce(call: (...args: never[]) => unknown): Planner {
  return (_mounts, ...args) => [single(() => call(...args))];
}

/** The functions that are built on other calls. Not every version of Node has them all. */
const COMPOUND: Record<string, Planner> = {
  existsSync: (mounts, path: Path) => [single(() => kindAt(mounts, path) >= 0)],
  // Some releases of Node 22 pass the binding before the path.
  internalModuleStat: (mounts, ...args: Path[]) => [single(() => kindAt(mounts, args.at(-1) as Path))],
  openFileHandle: (_mounts, path: Buffer, flags: number, mode: number) => [
    single(() => new SimulatedFileHandle(openSync(path, flags, mode))),
    path,
  ],
  readFileUtf8: atOnce((file: Path | number, flags: number) => runSync(compound.readFile(file, flags)).toString()),
  writeFileUtf8: atOnce((file: Path | number, text: string, flags: number, mode: number) =>
    runSync(compound.writeFile(file, flags, mode, Buffer.from(text))),
  ),
  copyFile(_mounts, from: Path, to: Path, mode: number) {
    // The native function checks `mode`, as it does for `access`.
    ignoringFailure(() => callReal('copyFile', ['', '', mode]));
    return [compound.labelledAs('copyfile', [from, to], compound.copyFile(from, to, mode)), from, to];
  },
  mkdtemp({ disk }, prefix: Path, encoding: unknown) {
    const create = (): string => compound.createUnique(disk, 'mkdtemp', prefix, (path) => mkdirSync(path, 0o700))[0];
    return [single(() => encode(create(), encoding)), prefix];
  },
  mkstemp({ disk }, prefix: Path, encoding: unknown, wantsHandle: boolean) {
    const create = (): unknown => {
      const [path, fd] = compound.createUnique(disk, 'mkstemp', prefix, (name) => openSync(name, 'wx+', 0o600));
      return [encode(path, encoding), wantsHandle ? new SimulatedFileHandle(fd) : fd];
    };
    return [single(create), prefix];
  },
  readdirRecursive: (_mounts, path: Path, encoding: unknown, withTypes: boolean) => [
    compound.readdirRecursive(path, encoding, withTypes),
    path,
  ],
  rmSync: atOnce((path: Path, _retries: number, recursive: boolean) => compound.remove(path, recursive)),
  cpSyncCheckPaths: atOnce(prepareCopy),
  cpSyncOverrideFile: atOnce(replaceFile),
  cpSyncCopyDir: atOnce(copyTreeSync),
};

export function simulateVolumes(): void {
  wrap(fsBinding, 'close', (real, fd: number, ...rest: unknown[]) => {
    untrackReal(fd);
    return real(fd, ...rest);
  });
  for (const name of methodsOf(fsBinding).filter((each) => !LOADER_CALLS.has(each))) {
    route(fsBinding, name, (proc, real, ...args: unknown[]) => intercept(proc, name, real, args));
  }
  simulateFileJobClasses();
  simulateOpeners();
  guardNativeWriters();
}

function intercept(proc: NodeProcess, name: string, real: Real, given: unknown[]): unknown {
  const mounts = mountsOf(proc);
  if (!mounts && !isSimulated(given[0])) return real(...given);
  // A call is asynchronous if it has a request, or the symbol that asks for a promise.
  const at = given.findIndex((arg) => arg === fsBinding.kUsePromises || arg instanceof FSReqCallback);
  const request = given[at];
  const args = at < 0 ? given : at === given.length - 1 ? given.slice(0, at) : given.with(at, undefined);
  // The synchronous `stat` and `lstat` always need `throwIfNoEntry`, which comes after the place of the request.
  if (name === 'stat' || name === 'lstat') args[3] ??= true;
  if (name === 'mkstemp') args.push(request === fsBinding.kUsePromises);

  const plan = takesDescriptor(name)
    ? planOnDescriptor(proc, name, args)
    : mounts && planOnPath(proc, mounts, name, args);
  if (!plan) return real(...given);
  const [operation, ...files] = plan;
  if (at < 0) return runSync(operation);
  const disk = diskFor(proc, files);
  if (request === fsBinding.kUsePromises) return runPromised(proc, disk, operation);
  return runAsync(proc, disk, operation, (error, result) =>
    (request as NativeRequest).oncomplete?.(...(error || result === undefined ? [error] : [null, result])),
  );
}

/** Returns undefined for a call that the real descriptor handles as it does on a machine without volumes. */
function planOnDescriptor(proc: NodeProcess, name: string, [fd, ...args]: unknown[]): Plan | undefined {
  if (isSimulated(fd)) return [single(() => callOnDescriptor(proc, name, fd, args)), fd];
  if (!Number.isInteger(fd) || (fd as number) < 0) return undefined;
  const refusal = (refuse: () => never): Plan => [single(() => labelled(syscallOf(name), [], refuse))];
  const owned = ownsReal(proc, fd as number);
  // A real job would never run after a crash, and the descriptor would stay open.
  if (name === 'close' && owned) return [single(() => callReal('close', [fd]))];
  const mounts = mountsOf(proc);
  // The descriptors of a dead process are closed, and the system may have given their numbers to others.
  if (!mounts || (proc.alive && !mounts.confined)) return undefined;
  if (ATTRIBUTE_CALLS.has(name)) return refusal(() => failReadOnly(proc));
  // Apart from the standard streams, the other descriptors of the real process belong to the test runner.
  return owned || (fd as number) <= 2 ? undefined : refusal(() => fail('EBADF'));
}

function planOnPath(proc: NodeProcess, mounts: Mounts, name: string, args: unknown[]): Plan {
  if (name === 'mkdir' && args[2] === true) {
    const [path, mode] = args as [Path, number];
    return [compound.labelledAs('mkdir', [path], compound.mkdirRecursive(path, mode)), path];
  }
  if (name === 'access') ignoringFailure(() => callReal('access', ['', args[1]]));
  const paths = pathsOf(name, args);
  if (paths) return [single(() => callOnPath(proc, mounts, name, args)), ...paths];
  // A function that a later Node adds could reach the real disk unseen.
  if (!Object.hasOwn(COMPOUND, name)) throw notSimulated(proc, `the function ${name} of Node's fs binding`);
  return Reflect.apply(COMPOUND[name] as Planner, undefined, [mounts, ...args]);
}
