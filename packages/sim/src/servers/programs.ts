import { execFile } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { promisify } from 'node:util';

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Returns a program's absolute path. As in a shell, a name without a slash is looked up in PATH. */
export function findProgram(name: string): string | undefined {
  const folders = name.includes('/') ? ['.'] : (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, name)).find(isProgram);
}

/** Runs a program, and returns its standard output. If it fails, the error's message has its standard error. */
export async function outputOf(program: string, args: readonly string[], env = process.env): Promise<string> {
  const { stdout } = await promisify(execFile)(program, args, { env });
  return stdout.trim();
}
