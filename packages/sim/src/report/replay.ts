import type { Fault } from '../faults/fault.js';
import { resolveOptions, type Settings } from '../options.js';
import type { Run } from '../run.js';

/** Returns a value as JavaScript source code. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value === 'string') return /^[\w .-]*$/.test(value) ? `'${value}'` : JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const members = Object.entries(value).map(([key, member]) => `${key}: ${literal(member)}`);
  return `{ ${members.join(', ')} }`;
}

function listFaults(faults: readonly Fault[]): string {
  return faults.length === 0 ? '[]' : `[\n${faults.map((fault) => `  ${literal(fault)},\n`).join('')}]`;
}

/** Returns the call that repeats `run`, with the options that differ from their defaults. */
export function replayCall({ settings, faults, chaosPeriods }: Run, scenarioName = ''): string {
  const defaults = resolveOptions({});
  const optional: (keyof Settings)[] = ['latency', 'fragment', 'loss', 'maxTime', 'strict'];
  const changed = optional.filter((name) => literal(settings[name]) !== literal(defaults[name]));
  const options = ['seed' as const, ...changed].map((name) => `${name}: ${literal(settings[name])}`);
  if (faults.length > 0 || chaosPeriods.length > 0) options.push(`faults: ${listFaults(faults)}`);
  return `simulate({ ${options.join(', ')} }, ${/^[\w$]+$/.test(scenarioName) ? scenarioName : 'scenario'})`;
}
