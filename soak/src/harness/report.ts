export const KiB = 1024;
export const MiB = 1024 * KiB;

export function count(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

export function mebibytes(bytes: number): string {
  return `${Math.abs(bytes) < 10 * MiB ? (bytes / MiB).toFixed(2) : count(bytes / MiB)} MiB`;
}

export function report(label: string, figures: string): void {
  console.log(`  ${label}: ${figures}`);
}

/** Counts by name. */
export class Tally {
  readonly counts: Record<string, number> = {};

  add(name: string, amount = 1): void {
    this.counts[name] = (this.counts[name] ?? 0) + amount;
  }

  toString(): string {
    const entries = Object.entries(this.counts).sort();
    return entries.map(([name, amount]) => `${count(amount)} ${name}`).join(', ') || 'none';
  }
}
