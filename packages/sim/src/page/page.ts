import { installed } from '../machine/extension.js';
import type { RunFailure } from '../machine/unhandled-failures.js';
import { circumstancesOf, messageOf } from '../report/failure.js';
import { formatCount, formatTime } from '../report/format.js';
import { replayCall } from '../report/replay.js';
import { framesOf } from '../report/stack.js';
import { stripColours } from '../report/text.js';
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

/** Draws a collapsible section. A closed section is placed to the right of an open one. */
function drawFold(title: string, text: string, open: boolean): Markup {
  return html`<details ${open ? 'open' : html`class="aside"`}><summary>${title}</summary><pre>${text}</pre></details>`;
}

function drawFailure({ error }: RunFailure): Markup {
  const { name, code } = Object(error) as { name?: unknown; code?: unknown };
  const [headline, ...rest] = stripColours(messageOf(error)).split('\n');
  const type = [name, code].filter((part) => typeof part === 'string').join(' ');
  const frames = framesOf(error).filter((frame) => !/[ (]node:/.test(frame));
  const more = [rest.join('\n').replace(/^\n+|\n+$/g, ''), ...frames].filter((part) => part !== '').join('\n');
  return html`<h1>${headline || type}</h1>
${more !== '' && drawFold(type || 'More', more, rest.length > 0)}`;
}

function drawHeader(run: Run, { omissions }: Model): Markup {
  const { settings, failure, trace, faults, now } = run;
  const where = failure?.machine === undefined ? '' : ` on ${failure.machine}`;
  const facts = [
    `seed ${settings.seed}`,
    failure ? `at ${formatTime(failure.at)}${where}` : `${formatTime(now)} of virtual time`,
    formatCount(trace.count, 'event'),
    formatCount(faults.length, 'fault'),
    ...(failure ? circumstancesOf(failure) : []),
    installed.extension?.seedNote,
  ];
  return html`<header>
<p class="facts">${failure && html`<b>Failed</b>`}${facts.map((fact) => fact && html`<span>${fact}</span>`)}</p>
${failure ? drawFailure(failure) : html`<h1>A simulated run</h1>`}
${drawFold('To replay it', replayCall(run), false)}
${omissions.length > 0 && html`<p class="omissions">The run was too long to keep whole. ${omissions.join(' ')}</p>`}
</header>`;
}

function drawTools({ machines, rows, faults, identifiers }: Model): Markup {
  const options = new Map<number, Markup>();
  for (const [, , from, to, , , , connection, fromPort, toPort] of rows) {
    if (connection === undefined || options.has(connection)) continue;
    const ends = `#${connection} ${machines[from]}:${fromPort} → ${machines[to]}:${toPort}`;
    options.set(connection, html`<option value="${connection}">${connection === 0 ? 'Datagrams' : ends}</option>`);
  }
  const sorted = [...options].sort(([a], [b]) => a - b).map(([, option]) => option);
  const failure = rows.findIndex(([, kind]) => kind === 'failure');
  const kinds = [...new Set(faults.map((index) => rows[index]?.[1]))];
  return html`<nav>
<select id="connections" aria-label="Connection" autocomplete="off"><option value="">All connections</option>${sorted}</select>
<input id="search" type="search" placeholder="Find in messages and logs" aria-label="Find in messages and logs" autocomplete="off">
${identifiers.map((each) => html`<button data-search="${each}">Follow <mark>${each}</mark></button>`)}
<label><input id="handshakes" type="checkbox" autocomplete="off"> Handshakes</label>
${faults.length > 0 && html`<button id="next">${faults.length === 1 ? 'Go to the fault' : 'Next fault'}</button>`}
${failure >= 0 && html`<button data-row="${failure}">Go to the failure</button>`}
<output id="count"></output>
<span>${kinds.map((kind) => html`<span class="key ${kind}">${kind}</span>`)}</span>
</nav>`;
}

/** This is not a tagged template, because Rolldown rewrites one that ends a script, with a helper that the package does not have. */
function drawScripts(model: Model): Markup {
  // Without a "<", nothing in the data can end its element or open a comment.
  const data = JSON.stringify(model).replaceAll('<', '\\u003c');
  return new Markup(`<script id="model" type="application/json">${data}</script>\n<script>${SCRIPT}</script>`);
}

/** Returns a self-contained page that shows the run on a timeline. */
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
${drawHeader(run, model)}
${drawOverview(model)}
${drawTools(model)}
<main id="scroller" tabindex="0" aria-label="Events">
<div class="heads"><span class="time">ms</span><span class="lanes">${heads}</span><span class="connection"></span><span class="text">Messages, as they arrive. Click a line for details.</span></div>
<div id="sheet"></div>
</main>
<aside id="details" hidden></aside>
${drawScripts(model)}
</body>
</html>
`.source;
}
