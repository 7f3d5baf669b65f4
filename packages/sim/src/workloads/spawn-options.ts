import { AnyEventError, checkName, checkOptions } from '@anyevent/core/backend';
import { checkFinite, checkList, checkOneOf } from '../faults/fault.js';
import { type Extension, installed } from '../machine/extension.js';
import type { OptionChecks } from '../options.js';

/** The options of `sim.spawn`. */
export interface SpawnOptions {
  /** The whole environment. Nothing is inherited. */
  env?: Record<string, string> | undefined;
  /** The arguments that follow the file in `process.argv`. */
  args?: readonly string[] | undefined;
  /** The program's working directory. The default is the real one, from which `file` is resolved in any case. */
  cwd?: string | undefined;
  /** Folders that are private to the machine, start each run empty, and survive its restarts. Relative to `cwd`. */
  volumes?: readonly string[] | undefined;
  /** Whether the program starts again after it exits. The default is 'no'. */
  restart?: 'no' | 'on-failure' | 'always' | undefined;
  /** The milliseconds between an exit and the restart. The default is 100. */
  restartDelay?: number | undefined;
}

/** The argument of `redeploy`. Each of the first three replaces that option for all later starts. */
export interface RedeployChanges {
  /** The new entry file. */
  file?: string | URL | undefined;
  /** The new environment, which is not merged with the old one. */
  env?: Record<string, string> | undefined;
  /** The new arguments. */
  args?: readonly string[] | undefined;
  /** The milliseconds between SIGTERM and SIGKILL. The default is 10,000. */
  grace?: number | undefined;
}

/** The options of a program, with their defaults and with absolute paths. */
export interface ProgramSettings {
  readonly file: string;
  readonly env: Readonly<Record<string, string>>;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly volumes: readonly string[];
  readonly restart: 'no' | 'on-failure' | 'always';
  readonly restartDelay: number;
}

export function nodeExtension(): Extension {
  if (installed.extension) return installed.extension;
  throw new AnyEventError('ENOTSUP', "sim.spawn runs a Node program, so it needs import '@anyevent/sim/node' first");
}

export function resolveSpawnOptions(file: string | URL, options: SpawnOptions = {}): ProgramSettings {
  const { resolvePath } = nodeExtension();
  checkFile('file', file);
  checkKnownOptions('options', options, {
    env: checkEnvironment,
    args: checkArguments,
    cwd: checkName,
    volumes: (name, value) => checkList(name, value, checkName),
    restart: (name, value) => checkOneOf(name, value, ['no', 'on-failure', 'always']),
    restartDelay: checkFinite,
  });
  const { env = {}, args = [], volumes = [], restart = 'no', restartDelay = 100 } = options;
  const cwd = resolvePath(options.cwd ?? '.');
  const folders = volumes.map((volume) => resolvePath(volume, cwd));
  return { file: resolvePath(file), env: { ...env }, args: [...args], cwd, volumes: folders, restart, restartDelay };
}

export function applyChanges(settings: ProgramSettings, changes: RedeployChanges): ProgramSettings {
  checkKnownOptions('changes', changes, {
    file: checkFile,
    env: checkEnvironment,
    args: checkArguments,
    grace: checkFinite,
  });
  const { file = settings.file, env = settings.env, args = settings.args } = changes;
  return { ...settings, file: nodeExtension().resolvePath(file), env: { ...env }, args: [...args] };
}

function checkKnownOptions(name: string, options: object, checks: OptionChecks): void {
  checkOptions(name, options, checks);
  const unknown = Object.keys(options).find((key) => !Object.hasOwn(checks, key));
  if (unknown === undefined) return;
  const known = Object.keys(checks).join(', ');
  throw new TypeError(`${name} has the unknown name ${JSON.stringify(unknown)}; known are ${known}`);
}

function checkFile(name: string, value: unknown): void {
  if (!(value instanceof URL)) checkName(name, value);
}

function checkString(name: string, value: unknown): void {
  if (typeof value !== 'string') throw new TypeError(`${name} must be a string, not ${typeof value}`);
}

function checkArguments(name: string, value: unknown): void {
  checkList(name, value, checkString);
}

/** A variable that is undefined is left out, so that `process.env` can be passed as it is typed. */
function checkEnvironment(name: string, value: unknown): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new TypeError(`${name} must be an object of strings`);
  }
  for (const [key, text] of Object.entries(value)) if (text !== undefined) checkString(`${name}.${key}`, text);
}
