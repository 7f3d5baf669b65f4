import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './program.js';

/** The first table under a heading of a page, as `table[row][column]`. Backquotes are dropped. */
export function docsTable(page, heading) {
  const section = readFileSync(join(root, page), 'utf8').split(`# ${heading}\n`)[1];
  const lines = /(^\|.*\n)+/m.exec(section)[0].trim().split('\n');
  const cells = (line) =>
    line
      .replaceAll('`', '')
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim());
  const [head, , ...rows] = lines.map(cells);
  return Object.fromEntries(rows.map((row) => [row[0], Object.fromEntries(head.map((name, at) => [name, row[at]]))]));
}
