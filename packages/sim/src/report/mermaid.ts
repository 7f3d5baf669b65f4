import type { TraceEvent } from '../trace/trace.js';
import { formatKind, formatTime } from './format.js';

/** The arrow for each kind of traffic. Other events are notes. */
const ARROWS: Readonly<Record<string, string>> = {
  connect: '-->>',
  accept: '-->>',
  end: '-->>',
  data: '->>',
  datagram: '-)',
  refuse: '--x',
  reset: '--x',
  loss: '-x',
};

const KEYWORDS = new Set(
  `accdescr acctitle activate actor alt and as autonumber box break create critical deactivate destroy details else end
   left link links loop note off opt option over par participant properties rect right sequencediagram title`.split(
    /\s+/,
  ),
);

/** Writes punctuation as Mermaid's numeric entities, such as `#59;`, so that it is never read as syntax. */
function escapeText(text: string): string {
  return text.replace(/[^\p{L}\p{N}.-]/gu, (character) => `#${character.codePointAt(0)};`);
}

/** Returns a sequence diagram of `trace`. A machine whose name could be taken for syntax gets an alias. */
export function toMermaid(machines: readonly string[], trace: readonly TraceEvent[]): string {
  const lines: string[] = [];
  const ids = new Map<string | undefined, string>();
  for (const name of machines) {
    const plain = /^[a-z][a-z\d]*$/i.test(name) && !KEYWORDS.has(name.toLowerCase());
    const id = plain ? name : `machine_${ids.size}`;
    ids.set(name, id);
    lines.push(plain ? `participant ${id}` : `participant ${id} as ${escapeText(name)}`);
  }
  for (const event of trace) {
    const ends = [ids.get(event.from), ids.get(event.to)].filter((id) => id !== undefined);
    const arrow = ARROWS[event.kind];
    const place = arrow ? ends.join(arrow) : `Note over ${ends.join(',')}`;
    const text = arrow ? '' : escapeText(event.text ?? '').replaceAll('#32;', ' ');
    const what = event.kind === 'note' ? text : `${formatKind(event)} ${text}`.trimEnd();
    lines.push(`${place}: ${what} at ${formatTime(event.at)}`);
  }
  return `sequenceDiagram\n${lines.map((line) => `    ${line}\n`).join('')}`;
}
