import { KINDS } from '../faults/fault.js';
import { installed } from '../machine/extension.js';
import type { RunFailure } from '../machine/unhandled-failures.js';
import { DETECTED_AS, messageOf } from '../report/failure.js';
import { formatCount, formatTime } from '../report/format.js';
import { replayCall } from '../report/replay.js';
import { framesOf } from '../report/stack.js';
import type { Run } from '../run.js';
import { html, Markup } from './markup.js';
import { drawOverview } from './overview.js';
import { modelOf } from './rows.js';
import { STYLE } from './style.js';
import type { Model } from './viewer/model.js';
import { createPainter } from './viewer/painter.js';
import { startViewer } from './viewer/viewer.js';

/** A tool that keeps functions' names, such as tsx, puts calls of `__name` into their text. */
const SCRIPT = `const __name = (named) => named;\n(${startViewer})(${createPainter});`;

// biome-ignore lint/suspicious/noControlCharactersInRegex: node:assert colours its messages on a terminal
const COLOURS = /\x1b\[[\d;]*m/g;

/** One that starts closed stands aside, to the right of one that is open. */
function drawFold(title: string, text: string, open: boolean): Markup {
  return html`<details ${open ? 'open' : html`class="aside"`}><summary>${title}</summary><pre>${text}</pre></details>`;
}

function drawFailure({ error }: RunFailure): Markup {
  const { name, code } = Object(error) as { name?: unknown; code?: unknown };
  const [headline, ...rest] = messageOf(error).replace(COLOURS, '').split('\n');
  const type = [name, code].filter((part) => typeof part === 'string').join(' ');
  const frames = framesOf(error).filter((frame) => !/[ (]node:/.test(frame));
  const more = [rest.join('\n').replace(/^\n+|\n+$/g, ''), ...frames].filter((part) => part !== '').join('\n');
  return html`<h1>${headline || type}</h1>
${more !== '' && drawFold(type || 'More', more, rest.length > 0)}`;
}

function drawHeader(run: Run): Markup {
  const { settings, failure, trace, faults, now } = run;
  const where = failure?.machine === undefined ? '' : ` on ${failure.machine}`;
  const facts = [
    `seed ${settings.seed}`,
    failure ? `at ${formatTime(failure.at)}${where}` : `${formatTime(now)} of virtual time`,
    formatCount(trace.count, 'event'),
    formatCount(faults.length, 'fault'),
    failure?.detectedAs && DETECTED_AS[failure.detectedAs],
    installed.extension?.seedNote,
  ];
  return html`<header>
<p class="facts">${failure && html`<b>Failed</b>`}${facts.map((fact) => fact && html`<span>${fact}</span>`)}</p>
${failure ? drawFailure(failure) : html`<h1>A simulated run</h1>`}
${drawFold('To replay it', replayCall(run), faults.length <= 3)}
</header>`;
}

function drawTools({ machines, rows }: Model): Markup {
  const options = new Map<number, Markup>();
  for (const [, , from, to, , , connection, fromPort, toPort] of rows) {
    if (connection === undefined || options.has(connection)) continue;
    const ends = `#${connection} ${machines[from]}:${fromPort} → ${machines[to]}:${toPort}`;
    options.set(connection, html`<option value="${connection}">${connection === 0 ? 'Datagrams' : ends}</option>`);
  }
  const sorted = [...options].sort(([a], [b]) => a - b).map(([, option]) => option);
  const failure = rows.findIndex(([, kind]) => kind === 'failure');
  const kinds = KINDS.filter((wanted) => rows.some(([, kind]) => kind === wanted));
  return html`<nav>
<select id="connections" aria-label="Connection" autocomplete="off"><option value="">All connections</option>${sorted}</select>
<input id="search" type="search" placeholder="Find in payloads and notes" aria-label="Find in payloads and notes" autocomplete="off">
${failure >= 0 && html`<button data-row="${failure}">Go to the failure</button>`}
<output id="count"></output>
<span>${kinds.map((kind) => html`<span class="key ${kind}">${kind}</span>`)}</span>
</nav>`;
}

/** Not a tagged template: Rolldown rewrites one that ends a script, with a helper that the package does not have. */
function drawScripts(model: Model): Markup {
  // Without a "<", nothing in the data can end its element or open a comment.
  const data = JSON.stringify(model).replaceAll('<', '\\u003c');
  return new Markup(`<script id="model" type="application/json">${data}</script>\n<script>${SCRIPT}</script>`);
}

/** One page that needs no network: the run on a timeline. */
export function toHtml(run: Run): string {
  const model = modelOf(run);
  const heads = run.machines.map(({ name, ip }) => html`<span title="${name}"><b>${name}</b>${ip}</span>`);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Seed ${run.settings.seed}${run.failure && ' failed'} · AnyEvent simulator</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE)}</style>
</head>
<body style="--machines:${run.machines.length}">
${drawHeader(run)}
${drawOverview(model)}
${drawTools(model)}
<main id="scroller" tabindex="0" aria-label="Events">
<div class="heads"><span class="time">ms</span><span class="lanes">${heads}</span><span class="connection"></span><span class="text">Payload, up to 64 bytes. Traffic is shown when it arrives.</span></div>
<div id="sheet"></div>
</main>
${drawScripts(model)}
</body>
</html>
`.source;
}
