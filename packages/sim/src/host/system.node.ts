import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { StatusLine } from './system.js';

const ERASE_LINE = '\r\x1b[K';

export function environment(name: string): string | undefined {
  try {
    return process.env[name];
  } catch {
    return undefined; // Deno, run without --allow-env
  }
}

export function saveFile(folder: string, name: string, text: string): string {
  const path = resolve(folder, name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(path, text);
  return path;
}

export function createStatusFile(folder: string): (text: string) => void {
  const path = resolve(folder, crypto.randomUUID());
  return (text) => {
    writeFileSync(path, text);
    renameSync(path, `${path}.json`);
  };
}

export function statusLine(): StatusLine | undefined {
  const { stderr } = process;
  if (!stderr.isTTY || environment('TERM') === 'dumb') return undefined;
  return {
    // A line that wraps could not be erased.
    show: (text) => void stderr.write(ERASE_LINE + text.slice(0, (stderr.columns || 80) - 1)),
    print: (text) => void stderr.write(`${ERASE_LINE}${text}\n`),
    clear: () => void stderr.write(ERASE_LINE),
  };
}
