import type { Band, Model, Painter, Row } from './model.js';

/** All text goes in through `textContent`, so markup in a payload stays text. The style sheet does the geometry. */
export function createPainter({ machines }: Model): Painter {
  function make(tag: string, className: string, text = '', numbers: Record<string, number> = {}): HTMLElement {
    const element = Object.assign(document.createElement(tag), { className, textContent: text });
    for (const [name, value] of Object.entries(numbers)) element.style.setProperty(`--${name}`, `${value}`);
    return element;
  }

  const lanesOf = (from: number, to: number): Record<string, number> => ({
    left: Math.min(from, to),
    span: Math.abs(to - from),
  });

  function row([at, kind, from, to, label, text, connection, fromPort, toPort]: Row, position: number): HTMLElement {
    const isTraffic = connection !== undefined;
    const line = make('div', `row ${kind}`, '', { position, ...lanesOf(from, to) });
    const shape = make('span', isTraffic ? `arrow ${from < to ? 'right' : from > to ? 'left' : 'self'}` : 'mark');
    shape.append(make('span', 'label', label));
    const lanes = make('span', 'lanes');
    lanes.append(shape);
    const chip = make('span', 'connection');
    if (connection) {
      const button = make('button', '', `#${connection}`, { hue: (connection * 137 + 75) % 360 });
      button.dataset.connection = `${connection}`;
      chip.append(button);
    }
    line.append(make('span', 'time', at.toFixed(3)), lanes, chip, make('span', 'text', text));
    line.title = isTraffic ? `${machines[from]}:${fromPort} → ${machines[to]}:${toPort}\n${text}` : text;
    return line;
  }

  function band({ kind, from, to }: Pick<Band, 'kind' | 'from' | 'to'>, position: number, lines: number): HTMLElement {
    return make('div', `band ${kind}`, '', { position, lines, ...lanesOf(from, to) });
  }

  return { row, band };
}
