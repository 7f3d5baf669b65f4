/** The viewer sets only numbers, such as `--position` and `--left`, which count lines and lanes. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --paper: #fff; --panel: #f6f8fa; --rule: #d5dae1; --ink: #1c2330; --faint: #5f6b7c; --accent: #2563c9;
  --red: #cf222e; --orange: #bc5200; --purple: #8250df; --teal: #0b7f86; --pink: #bf3989; --slate: #57606a;
  --log: #fdf6dc; --log-edge: #c9a227;
  --mono: 12px ui-monospace, SFMono-Regular, Menlo, Consolas, monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --paper: #11151c; --panel: #1a202a; --rule: #343d4b; --ink: #e2e8f0; --faint: #94a0b2; --accent: #6ea8ff;
    --red: #ff7b72; --orange: #f0a04b; --purple: #bc9bff; --teal: #4cc9c9; --pink: #f48cc8; --slate: #a6b0bd;
    --log: #302b18;
  }
}
* { box-sizing: border-box }
body {
  --line: 26px; --time: 104px; --lane: clamp(120px, 42vw / var(--machines), 220px);
  --lanes: calc(var(--machines) * var(--lane));
  display: flex; flex-direction: column; height: 100vh; margin: 0;
  background: var(--paper); color: var(--ink); font: 13px/1.4 system-ui, sans-serif;
}
.crash, .powerLoss { --tone: var(--slate) }
.partition, .diskFull { --tone: var(--orange) }
.pause { --tone: var(--purple) }
.slow, .skew { --tone: var(--teal) }
.cut, .close, .signal, .redeploy { --tone: var(--pink) }
.failure, .reset, .refuse, .loss { --tone: var(--red) }
.data, .datagram, .note { --tone: var(--accent) }
.connect, .accept, .end, .start, .exit, .recover { --tone: var(--faint) }

header { display: flex; flex-wrap: wrap; gap: 0 16px; flex: none; max-height: 34vh; overflow: auto; padding: 14px 20px 4px }
h1, .facts { width: 100% }
details { min-width: 0 }
details[open] { flex: 1 1 420px }
h1 { margin: 6px 0; font-size: 19px; font-weight: 600; overflow-wrap: anywhere }
.facts { display: flex; flex-wrap: wrap; gap: 2px 16px; align-items: baseline; margin: 0; color: var(--faint) }
.facts b { padding: 1px 10px; border-radius: 10px; background: var(--red); color: var(--paper) }
summary { width: fit-content; color: var(--faint); cursor: pointer }
pre { white-space: pre-wrap; overflow-wrap: anywhere; margin: 4px 0 6px; padding: 8px 12px; overflow: auto; max-height: 13vh; border-radius: 6px; background: var(--panel); font: var(--mono) }
.aside { order: 1 }
.omissions { order: 2; width: 100%; margin: 0 0 4px; color: var(--orange) }

.summary { flex: none; display: flex; max-height: 24vh; overflow: auto; align-items: start; padding: 8px 20px 0 }
.names div { width: calc(var(--time) - 20px); padding-right: 10px; line-height: 20px; text-align: right; font-weight: 600 }
.names div, .heads b, .text { overflow: hidden; text-overflow: ellipsis; white-space: pre }
#overview { flex: 1; position: relative; cursor: pointer }
.lane { position: relative; height: 18px; margin-bottom: 2px; background: var(--panel) }
.lane svg { display: block; width: 100%; height: 100%; stroke: var(--accent); opacity: .5 }
.lane i, .window, .axis span { position: absolute; top: 0; left: calc(var(--start) * 100%) }
.lane i, .window { width: max(3px, (var(--end) - var(--start)) * 100%) }
.lane i { height: 100%; border-top: 3px solid var(--tone); background: color-mix(in srgb, var(--tone) 35%, transparent) }
.lane i.cut, .lane i.failure { margin-left: -1px; background: var(--tone) }
.lane i.failure { z-index: 1 }
.lane i.failure::after {
  content: '✕'; position: absolute; top: -2px; left: -7px; width: 17px; border-radius: 50%;
  background: var(--red); color: var(--paper); font-size: 11px; line-height: 17px; text-align: center;
}
.axis { position: relative; height: 20px; color: var(--faint); font-size: 11px; white-space: nowrap }
.axis span { padding: 2px 0 0 4px; border-left: 1px solid var(--rule) }
.window { bottom: 22px; outline: 1.5px solid var(--ink); border-radius: 2px; pointer-events: none }

nav { flex: none; display: flex; flex-wrap: wrap; gap: 6px 10px; align-items: center; padding: 6px 20px 10px }
nav select, #search, nav button {
  height: 28px; max-width: 100%; padding: 0 10px; border: 1px solid var(--rule); border-radius: 6px;
  background: var(--paper); color: inherit; font: inherit;
}
#search { width: 240px }
nav label { display: flex; gap: 3px; align-items: center }
button { cursor: pointer }
output { flex: 1; color: var(--faint) }
.key { margin-left: 10px }
.key::before { content: ''; display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px; background: var(--tone) }

main { flex: 1; position: relative; min-height: 160px; overflow: auto; overflow-anchor: none; border-top: 1px solid var(--rule); outline-offset: -2px }
.heads, #sheet { min-width: calc(var(--time) + var(--lanes) + 420px) }
.heads, .row { display: grid; grid-template-columns: var(--time) var(--lanes) 64px minmax(0, 1fr); align-items: center }
.heads { position: sticky; top: 0; z-index: 1; height: 42px; border-bottom: 1px solid var(--rule); background: var(--panel); color: var(--faint) }
.heads .lanes { display: flex; align-items: center; font-size: 11px; text-align: center }
.heads .lanes span { width: var(--lane) }
.heads b { display: block; color: var(--ink); font-size: 13px }
.heads .text { font: inherit }
#sheet { position: relative; height: calc(var(--lines) * var(--line)); margin-bottom: 12px }
.row { position: absolute; top: calc(var(--position) * var(--line)); width: 100%; height: var(--line) }
.row:hover, .row.picked { background: color-mix(in srgb, var(--accent) 10%, transparent) }
.row.failure { background: color-mix(in srgb, var(--red) 13%, transparent) }
.time { padding-right: 10px; color: var(--faint); font: var(--mono); text-align: right; white-space: nowrap }
.lanes { position: relative; height: 100% }
.text { padding-right: 12px; font: var(--mono) }
.row.log .lanes { grid-column: 2 / -1 }
.row.log .text {
  position: absolute; top: 3px; left: calc((var(--left) + .5) * var(--lane) - 1px); width: fit-content;
  max-width: calc(100% - (var(--left) + .5) * var(--lane) - 12px); padding: 2px 8px; border-left: 3px solid var(--log-edge);
  border-radius: 0 4px 4px 0; background: var(--log);
}
.row.later { border-top: 1px dashed var(--rule) }
.row.later::before {
  content: attr(data-gap); position: absolute; top: -8px; right: 12px; padding: 0 4px; background: var(--paper);
  color: var(--faint); font-size: 11px; line-height: 14px;
}
mark { border-radius: 3px; background: color-mix(in srgb, var(--red) 17%, transparent); color: inherit; font-weight: 600 }
.row:has(.mark) .text { color: var(--tone); font: inherit }
.row.failure .text { font-weight: 600 }
.connection button {
  padding: 1px 6px; border: 0; border-radius: 4px; background: hsl(var(--hue) 65% 55% / .22); color: inherit; font: var(--mono);
}
.arrow, .mark {
  position: absolute; left: calc((var(--left) + .5) * var(--lane)); width: calc(var(--span) * var(--lane));
  display: flex; justify-content: center; color: var(--tone); font-size: 11px; white-space: nowrap;
}
.arrow { top: 3px; height: 17px; border-bottom: 1.5px solid }
.connect .arrow, .accept .arrow, .end .arrow, .loss .arrow { border-bottom-style: dashed }
.arrow::after { content: ''; position: absolute; bottom: -4.5px; border: 4px solid transparent }
.arrow.right::after { right: -4px; border-left: 8px solid }
.arrow.left::after, .arrow.self::after { left: -4px; border-right: 8px solid }
.arrow.self { top: 8px; width: 22px; height: 12px; justify-content: start; align-items: center; border: 1.5px solid; border-left: 0; border-radius: 0 6px 6px 0 }
.arrow .label { height: 14px; padding: 0 3px; border-radius: 3px; background: var(--paper); line-height: 14px }
.arrow.self .label { margin-left: 26px }
.mark { top: 4px }
.cut .mark { background: linear-gradient(var(--tone) 0 0) center / 100% 2px no-repeat }
.mark .label { padding: 1px 9px; border: 1px solid var(--tone); border-radius: 9px; background: var(--tone); color: var(--paper); font-weight: 600; line-height: 14px }
.start .label, .signal .label, .exit .label, .recover .label, .note .label { background: var(--paper); color: var(--tone); font-weight: 400 }
.band {
  position: absolute; top: calc(var(--position) * var(--line)); height: calc(var(--lines) * var(--line));
  left: calc(var(--time) + (var(--left) + .5) * var(--lane)); width: calc(var(--span) * var(--lane));
  border-block: 1px solid var(--tone); background: color-mix(in srgb, var(--tone) 13%, transparent);
}
.band.partition, .band.slow { box-shadow: -2px 0 var(--tone), 2px 0 var(--tone) }
.band.lifeline { width: 2px; margin-left: -1px; border: 0; background: var(--rule) }
.band.crash, .band.redeploy, .band.pause, .band.skew, .band.diskFull { width: 36px; margin-left: -18px; background: color-mix(in srgb, var(--tone) 30%, transparent) }

#details { flex: none; max-height: 30vh; overflow: auto; padding: 8px 20px; border-top: 1px solid var(--rule); background: var(--panel) }
#details h2 { margin: 0; font-size: 13px }
#details pre { max-height: none; padding: 0 }
`;
