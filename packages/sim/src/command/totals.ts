import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Coverage } from '../explore/coverage.js';

const UNITS = [
  ['days', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

/** Returns the latest coverage of every `explore` call that has reported to `folder`. */
export function readCoverage(folder: string): Coverage[] {
  const files = readdirSync(folder).filter((name) => name.endsWith('.json'));
  return files.map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')));
}

export function describeCoverage(searches: readonly Coverage[]): string {
  const total = (key: 'seeds' | 'faults' | 'virtualTime'): number => searches.reduce((sum, each) => sum + each[key], 0);
  const count = (key: 'seeds' | 'faults'): string => `${total(key)} ${total(key) === 1 ? key.slice(0, -1) : key}`;
  return `${count('seeds')} passed, with ${count('faults')} and ${formatDuration(total('virtualTime'))} of virtual time`;
}

export function formatDuration(ms: number): string {
  const [unit, size] = UNITS.find(([, size]) => ms >= 2 * size) ?? ['ms', 1];
  return `${(ms / size).toFixed(size === 1 ? 0 : 1)} ${unit}`;
}
