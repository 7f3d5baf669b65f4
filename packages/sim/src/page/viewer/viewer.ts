import type { Model, Painter, Row } from './model.js';

/** Brings the page to life. Only the rows in view exist as elements, so a long run scrolls as a short one does. */
export function startViewer(createPainter: (model: Model) => Painter): void {
  const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
  const model: Model = JSON.parse(byId('model').textContent ?? '');
  const { rows, bands } = model;
  const painter = createPainter(model);
  const [scroller, sheet, overview] = [byId('scroller'), byId('sheet'), byId('overview')];
  const [connections, search] = [byId<HTMLSelectElement>('connections'), byId<HTMLInputElement>('search')];
  const lineHeight = Number.parseFloat(getComputedStyle(sheet).getPropertyValue('--line'));
  const failure = rows.findIndex(([, kind]) => kind === 'failure');
  /** The indexes of the rows that pass the filters. */
  let shown: number[] = [];
  let picked = -1;

  /** The first index below `length` that `isReached` holds for, or else `length`. */
  function bisect(length: number, isReached: (index: number) => boolean): number {
    let [low, high] = [0, length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (isReached(middle)) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  const positionOf = (index: number): number => bisect(shown.length, (each) => (shown[each] as number) >= index);
  /** The middle of the row, or the gap where a filter has taken it out. */
  const edgeAt = (index: number): number => positionOf(index) + (shown[positionOf(index)] === index ? 0.5 : 0);
  const timeOf = (index = 0): number => rows[index]?.[0] ?? 0;

  /** The first position in view, and the one after the last. */
  function inView(): [number, number] {
    const { scrollTop, clientHeight } = scroller;
    const last = Math.ceil((scrollTop + clientHeight - sheet.offsetTop) / lineHeight);
    return [Math.floor(scrollTop / lineHeight), Math.min(last, shown.length)];
  }

  let painted = '';
  function paint(): void {
    const [first, last] = inView();
    overview.style.setProperty('--start', `${timeOf(shown[first]) / model.end}`);
    overview.style.setProperty('--end', `${timeOf(shown[last - 1]) / model.end}`);
    // Rows come in blocks, so that a small scroll leaves a selection of text alone.
    const [start, end] = [Math.max(0, (first & ~31) - 32), Math.min((last | 31) + 32, shown.length)];
    if (painted === `${start} ${end} ${picked}`) return;
    painted = `${start} ${end} ${picked}`;
    // Only for the rows that exist: browsers do not paint a background that is a million pixels tall.
    const elements = model.machines.map((_, lane) =>
      painter.band({ kind: 'life', from: lane, to: lane }, start, end - start),
    );
    for (const band of bands) {
      const [top, bottom] = [Math.max(edgeAt(band.first), start), Math.min(edgeAt(band.last), end)];
      if (top < bottom) elements.push(painter.band(band, top, bottom - top));
    }
    for (let position = start; position < end; position++) {
      const line = painter.row(rows[shown[position] as number] as Row, position);
      line.classList.toggle('picked', shown[position] === picked);
      elements.push(line);
    }
    sheet.replaceChildren(...elements);
  }

  /** Scrolls so that the row is `share` of the way down the view. */
  function scrollTo(index: number, share = 0.5): void {
    scroller.scrollTop = (positionOf(index) + 0.5) * lineHeight - share * (scroller.clientHeight - sheet.offsetTop);
    paint();
  }

  function pick(index: number): void {
    picked = shown[Math.min(positionOf(index), shown.length - 1)] ?? -1;
    scrollTo(picked);
  }

  /** A connection is shown with the faults and notes of its lifetime. The failure passes every filter. */
  function filter(): void {
    const [first, last] = inView();
    const middle = shown[(first + last) >> 1] ?? 0;
    const wanted = search.value.toLowerCase();
    const chosen = connections.value === '' ? undefined : Number(connections.value);
    const isChosen = (row: Row): boolean => chosen === undefined || row[6] === chosen;
    const [birth, death] = [rows.findIndex(isChosen), rows.findLastIndex(isChosen)];
    shown = [];
    rows.forEach((row, index) => {
      const [, , , , , text, connection] = row;
      const belongs = connection === undefined ? index >= birth && index <= death : isChosen(row);
      if (index === failure || (belongs && text.toLowerCase().includes(wanted))) shown.push(index);
    });
    const counts = [shown.length, rows.length].map((each) => each.toLocaleString('en'));
    byId('count').textContent = shown.length === rows.length ? '' : `${counts.join(' of ')} lines`;
    sheet.style.setProperty('--lines', `${shown.length}`);
    painted = '';
    scrollTo(middle);
  }

  scroller.addEventListener('scroll', paint);
  new ResizeObserver(paint).observe(scroller);
  connections.addEventListener('change', filter);
  search.addEventListener('input', filter);
  sheet.addEventListener('click', ({ target }) => {
    const { connection } = (target as HTMLElement).dataset;
    if (connection === undefined) return;
    connections.value = connections.value === connection ? '' : connection;
    filter();
  });
  overview.addEventListener('click', ({ target, clientX }) => {
    const { row } = (target as HTMLElement).dataset;
    const { left, width } = overview.getBoundingClientRect();
    const at = ((clientX - left) / width) * model.end;
    pick(row === undefined ? bisect(rows.length, (index) => timeOf(index) >= at) : Number(row));
  });
  for (const button of Array.from(document.querySelectorAll<HTMLElement>('button[data-row]'))) {
    button.addEventListener('click', () => pick(Number(button.dataset.row)));
  }

  filter();
  scrollTo(Math.max(failure, 0), 0.9);
}
