import type { Band, Model, Painter, Row } from './model.js';

/** All text goes in through `textContent`, so markup in a payload stays text. The style sheet does the geometry. */
export function createPainter({ machines, identifiers }: Model): Painter {
  /** A pause of this many milliseconds between two rows is marked. */
  const LONG_GAP = 500;

  function make(tag: string, className: string, text = '', numbers: Record<string, number> = {}): HTMLElement {
    const element = Object.assign(document.createElement(tag), { className, textContent: text });
    for (const [name, value] of Object.entries(numbers)) element.style.setProperty(`--${name}`, `${value}`);
    return element;
  }

  // The identifiers contain no character that is special in a pattern, except for the dot.
  const pattern = new RegExp(`\\b(${identifiers.join('|').replaceAll('.', '\\.')})\\b`);

  function highlighted(text: string): HTMLElement {
    const element = make('span', 'text');
    const parts = identifiers.length > 0 ? text.split(pattern) : [text];
    element.append(...parts.map((part, index) => (index % 2 ? make('mark', '', part) : part)));
    return element;
  }

  const lanesOf = (from: number, to: number): Record<string, number> => ({
    left: Math.min(from, to),
    span: Math.abs(to - from),
  });

  function row([at, kind, from, to, label, text, , connection]: Row, position: number, gap: number): HTMLElement {
    const line = make('div', `row ${kind}`, '', { position, ...lanesOf(from, to) });
    if (gap >= LONG_GAP) {
      line.classList.add('later');
      line.dataset.gap = `${Number((gap / 1000).toPrecision(2))} s later`;
    }
    const lanes = make('span', 'lanes');
    line.append(make('span', 'time', at.toFixed(3)), lanes);
    if (kind === 'log') {
      lanes.append(highlighted(text));
      return line;
    }
    const direction = from < to ? 'right' : from > to ? 'left' : 'self';
    const shape = make('span', connection === undefined ? 'mark' : `arrow ${direction}`);
    shape.append(make('span', 'label', label));
    lanes.append(shape);
    const chip = make('span', 'connection');
    if (connection) {
      const button = make('button', '', `#${connection}`, { hue: (connection * 137 + 75) % 360 });
      button.dataset.connection = `${connection}`;
      chip.append(button);
    }
    line.append(chip, highlighted(text));
    return line;
  }

  function details([at, , from, to, label, text, detail, connection, fromPort, toPort]: Row): HTMLElement[] {
    const [a, b] = [machines[from], machines[to]];
    const local = from === to ? a : `${a} and ${b}`;
    const where = connection === undefined ? local : `${a}:${fromPort} → ${b}:${toPort}`;
    return [make('h2', '', `${at.toFixed(3)} ms · ${where} · ${label}`), make('pre', '', detail || text)];
  }

  function band({ kind, from, to }: Pick<Band, 'kind' | 'from' | 'to'>, position: number, lines: number): HTMLElement {
    return make('div', `band ${kind}`, '', { position, lines, ...lanesOf(from, to) });
  }

  return { row, details, band };
}
