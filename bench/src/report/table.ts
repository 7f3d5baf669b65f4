import { execFileSync } from 'node:child_process';
import { cpus, type } from 'node:os';
import type { Case } from '../cases.js';
import type { Result, Settings, Summary } from '../rounds.js';

export function showNumber(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

function showCost({ median, spread }: Summary, unit: Case['unit']): string {
  const scale = unit === 'bytes' ? 0 : Math.min(2, Math.max(0, Math.floor(Math.log10(median) / 3)));
  const name = unit === 'bytes' ? 'B' : ['ns', 'µs', 'ms'][scale];
  return `${showNumber(median / 1000 ** scale)} ${name} ±${Math.round(spread * 100)}%`;
}

export function verdict({ row, peer }: Result): 'missed' | 'reached' | 'aim reached' | '' {
  if (!row.target || !peer) return '';
  const [must, aim = Infinity] = row.target;
  if (peer.ratio < must) return 'missed';
  return peer.ratio < aim ? 'reached' : 'aim reached';
}

function cells({ row, ours, peer }: Result): string[] {
  const start = [row.title, showCost(ours, row.unit)];
  if (!peer) return [...start, row.unit === 'time' ? `(${showNumber(1e9 / ours.median)} a second)` : '', '', ''];
  return [...start, peer.label, showCost(peer, row.unit), showNumber(peer.ratio)];
}

/** Markdown, padded so that it reads well in a terminal too. */
export function table(results: Result[], { rounds, pin, uwsNode }: Settings): string {
  const head = ['Case', 'Ours', 'Peer', "Peer's", 'Ratio'];
  const rows = [head, ...results.map(cells)];
  const widths = head.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const lines = rows.map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`);
  lines.splice(1, 0, `| ${widths.map((width) => '-'.repeat(width)).join(' | ')} |`);
  const machine = `${cpus().length} cores of "${cpus()[0]?.model}", ${type()} ${process.arch}, Node ${process.versions.node}`;
  const uwsVersion = execFileSync(uwsNode, ['-p', 'process.versions.node'], { encoding: 'utf8' }).trim();
  const forUws = uwsVersion === process.versions.node ? '' : ` The cases on uws use Node ${uwsVersion}.`;
  const pinned = pin.length > 0 ? 'pinned to one core' : 'not pinned';
  return `${lines.join('\n')}\n\nMedians of ${rounds} rounds, ${pinned}, ± half the range. Machine: ${machine}.${forUws}`;
}
