import { html, type Markup } from './markup.js';
import type { Model, Row } from './viewer/model.js';

/** Traffic is counted in this many slices of the run. */
const SLICES = 400;

/** Returns how many messages each machine sent or received in each slice. */
function countTraffic({ machines, rows, end }: Model): number[][] {
  const counts = machines.map(() => new Array<number>(SLICES).fill(0));
  for (const [at, , from, to, , , , connection] of rows) {
    if (connection === undefined) continue;
    const slice = Math.min(SLICES - 1, Math.floor((at / end) * SLICES));
    for (const lane of [counts[from], counts[to]] as number[][]) lane[slice] = (lane[slice] as number) + 1;
  }
  return counts;
}

function drawTraffic(counts: readonly number[], most: number): Markup {
  const bars = counts.map((count, slice) => count > 0 && `M${slice + 0.5} 10v-${(2 + (7 * count) / most).toFixed(1)}`);
  return html`<svg viewBox="0 0 ${SLICES} 10" preserveAspectRatio="none"><path d="${bars}"/></svg>`;
}

/** Draws five to ten round times. */
function drawAxis(end: number): Markup[] {
  const decade = 10 ** Math.floor(Math.log10(end / 10));
  const step = decade * ([1, 2, 5].find((factor) => end / (decade * factor) <= 10) ?? 10);
  const [unit, size] = step >= 1000 ? ['s', 1000] : ['ms', 1];
  return Array.from({ length: Math.ceil((0.96 * end) / step) }, (_, index) => {
    const label = `${Number(((index * step) / size).toPrecision(6))} ${unit}`;
    return html`<span style="--start:${(index * step) / end}">${label}</span>`;
  });
}

/** Draws the whole run as a lane for each machine, with its traffic, its faults and the failure. */
export function drawOverview(model: Model): Markup {
  const { machines, rows, faults, bands, end } = model;
  const marks = machines.map((): Markup[] => []);
  const addMark = (index: number, until: number): void => {
    const [at, kind, from, to, , text] = rows[index] as Row;
    const style = `--start:${at / end};--end:${until / end}`;
    const mark = html`<i class="${kind}" style="${style}" data-row="${index}" title="${text}"></i>`;
    for (const lane of new Set([from, to])) marks[lane]?.push(mark);
  };
  for (const { first, last } of bands) addMark(first, rows[last]?.[0] ?? end);
  const starts = new Set(bands.map(({ first }) => first));
  for (const index of [...faults, rows.findIndex(([, kind]) => kind === 'failure')]) {
    if (rows[index] && !starts.has(index)) addMark(index, rows[index][0]);
  }

  const traffic = countTraffic(model);
  const most = traffic.reduce((most, counts) => Math.max(most, ...counts), 1);
  const lanes = traffic.map((counts, lane) => html`<div class="lane">${drawTraffic(counts, most)}${marks[lane]}</div>`);
  return html`<section class="summary" aria-label="The whole run">
<div class="names">${machines.map((name) => html`<div title="${name}">${name}</div>`)}</div>
<div id="overview">${lanes}<div class="axis">${drawAxis(end)}</div><div class="window"></div></div>
</section>`;
}
