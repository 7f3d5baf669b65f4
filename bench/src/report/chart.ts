import type { Result } from '../rounds.js';
import { showNumber } from './table.js';

const WIDTH = 900;
const LABELS = 440;
const ROW = 22;
const TOP = 58;
/** The axis is logarithmic, so that a loss looks as large as the same win. */
const TICKS = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64];

function x(ratio: number): number {
  const octaves = Math.min(Math.max(Math.log2(ratio / 0.25), 0), TICKS.length - 1);
  return Math.round(LABELS + 45 + octaves * 46);
}

function text(left: number, top: number, anchor: string, content: string): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${left}" y="${top}" text-anchor="${anchor}">${escaped}</text>`;
}

/** An SVG with one bar for each ratio. */
export function chart(results: Result[]): string {
  const rows = results.flatMap(({ row, peer }) => (peer ? [{ ...row, ...peer }] : []));
  const bottom = TOP + rows.length * ROW;
  const axis = TICKS.flatMap((tick) => [
    `<path d="M${x(tick)} ${TOP - 6}V${bottom}" stroke="${tick === 1 ? '#444' : '#e2e2e2'}"/>`,
    text(x(tick), TOP - 12, 'middle', `${tick}×`),
  ]);
  const bars = rows.flatMap(({ title, label, ratio }, index) => {
    const middle = TOP + index * ROW + ROW / 2;
    const wins = ratio >= 1;
    return [
      text(LABELS, middle + 4, 'end', `${title}, against ${label}`),
      `<path d="M${x(1)} ${middle}H${x(ratio)}" stroke="${wins ? '#3b7dc4' : '#d9822b'}" stroke-width="14"/>`,
      text(Math.max(x(ratio), x(1)) + 6, middle + 4, 'start', showNumber(ratio)),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(WIDTH / 2, 22, 'middle', "The peer's cost over ours. Right of 1× is a win."),
    ...axis,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
