import type { Model, Painter, Row } from './model.js';

/** Makes the page interactive. Only the rows in view exist as elements, so a long run scrolls as fast as a short one. */
export function startViewer(createPainter: (model: Model) => Painter): void {
  const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
  const model: Model = JSON.parse(byId('model').textContent ?? '');
  const { rows, faults, bands } = model;
  const painter = createPainter(model);
  const [scroller, sheet, overview] = [byId('scroller'), byId('sheet'), byId('overview')];
  const [connections, search] = [byId<HTMLSelectElement>('connections'), byId<HTMLInputElement>('search')];
  const [handshakes, details] = [byId<HTMLInputElement>('handshakes'), byId('details')];
  const lineHeight = Number.parseFloat(getComputedStyle(sheet).getPropertyValue('--line'));
  const failure = rows.findIndex(([, kind]) => kind === 'failure');
  /** The indexes of the rows that pass the filters. */
  let shown: number[] = [];
  let picked = -1;

  /** Returns the first index below `length` for which `isReached` holds, or else `length`. */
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
  /** Returns the position of a row's middle, or of the gap where a filter has removed the row. */
  const edgeAt = (index: number): number => positionOf(index) + (shown[positionOf(index)] === index ? 0.5 : 0);
  const timeOf = (index = 0): number => rows[index]?.[0] ?? 0;

  /** Returns the first position in view, and the one after the last. */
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
    // Rows are painted in blocks, so that a small scroll keeps a selection of text.
    const [start, end] = [Math.max(0, (first & ~31) - 32), Math.min((last | 31) + 32, shown.length)];
    if (painted === `${start} ${end}`) return;
    painted = `${start} ${end}`;
    // The lines cover only the painted rows, because browsers do not paint an element that is a million pixels tall.
    const elements = model.machines.map((_, lane) =>
      painter.band({ kind: 'lifeline', from: lane, to: lane }, start, end - start),
    );
    for (const band of bands) {
      const [top, bottom] = [Math.max(edgeAt(band.first), start), Math.min(edgeAt(band.last), end)];
      if (top < bottom) elements.push(painter.band(band, top, bottom - top));
    }
    for (let position = start; position < end; position++) {
      const index = shown[position] as number;
      const line = painter.row(rows[index] as Row, position, timeOf(index) - timeOf(shown[position - 1] ?? index));
      line.dataset.index = `${index}`;
      line.classList.toggle('picked', index === picked);
      elements.push(line);
    }
    sheet.replaceChildren(...elements);
  }

  /** Scrolls so that the row is `share` of the way down the view. */
  function scrollTo(index: number, share = 0.5): void {
    scroller.scrollTop = (positionOf(index) + 0.5) * lineHeight - share * (scroller.clientHeight - sheet.offsetTop);
    paint();
  }

  function select(index: number): void {
    picked = index;
    sheet.querySelector('.picked')?.classList.remove('picked');
    sheet.querySelector(`[data-index="${index}"]`)?.classList.add('picked');
  }

  function pick(index: number): void {
    select(shown[Math.min(positionOf(index), shown.length - 1)] ?? -1);
    details.hidden = true;
    scrollTo(picked);
  }

  /** Faults and the failure pass every filter, and a connection is shown with the other events of its lifetime. */
  function filter(): void {
    const [first, last] = inView();
    const middle = shown[(first + last) >> 1] ?? 0;
    const wanted = search.value.toLowerCase();
    // Following "order-2" must not show "order-20".
    const word = model.identifiers.includes(search.value) && new RegExp(`\\b${search.value.replaceAll('.', '\\.')}\\b`);
    const isFound = (text: string): boolean => (word ? word.test(text) : text.toLowerCase().includes(wanted));
    const chosen = connections.value === '' ? undefined : Number(connections.value);
    const isChosen = (row: Row): boolean => chosen === undefined || row[7] === chosen;
    const [opened, closed] = [rows.findIndex(isChosen), rows.findLastIndex(isChosen)];
    const always = new Set([...faults, failure]);
    const hidden = new Set(handshakes.checked || chosen !== undefined ? [] : model.routine);
    shown = [];
    rows.forEach((row, index) => {
      const [, , , , , text, detail, connection] = row;
      if (hidden.has(index)) return;
      const belongs = connection === undefined ? index >= opened && index <= closed : isChosen(row);
      const matches = !wanted || isFound(text) || isFound(detail);
      if (always.has(index) || (belongs && matches)) shown.push(index);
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
  handshakes.addEventListener('change', filter);
  sheet.addEventListener('click', ({ target }) => {
    const { connection } = (target as HTMLElement).dataset;
    const index = Number((target as HTMLElement).closest<HTMLElement>('.row')?.dataset.index);
    if (connection !== undefined) {
      connections.value = connections.value === connection ? '' : connection;
      filter();
    } else if (rows[index]) {
      details.hidden = index === picked && !details.hidden;
      details.replaceChildren(...painter.details(rows[index]));
      select(index);
    }
  });
  document.addEventListener('keydown', ({ key }) => {
    if (key === 'Escape') details.hidden = true;
  });
  document
    .getElementById('next')
    ?.addEventListener('click', () => pick(faults.find((index) => index > picked) ?? faults[0] ?? 0));
  overview.addEventListener('click', ({ target, clientX }) => {
    const { row } = (target as HTMLElement).dataset;
    const { left, width } = overview.getBoundingClientRect();
    const at = ((clientX - left) / width) * model.end;
    pick(row === undefined ? bisect(rows.length, (index) => timeOf(index) >= at) : Number(row));
  });
  for (const button of Array.from(document.querySelectorAll<HTMLElement>('button[data-row]'))) {
    button.addEventListener('click', () => pick(Number(button.dataset.row)));
  }
  for (const button of Array.from(document.querySelectorAll<HTMLElement>('button[data-search]'))) {
    button.addEventListener('click', () => {
      const { search: identifier = '' } = button.dataset;
      search.value = search.value === identifier ? '' : identifier;
      filter();
    });
  }

  filter();
  const [firstFault] = faults;
  if (firstFault === undefined) {
    scrollTo(Math.max(failure, 0), 0.9);
  } else {
    select(firstFault);
    scrollTo(firstFault, 0.35);
  }
}
