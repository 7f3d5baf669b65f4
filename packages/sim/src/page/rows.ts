import { messageOf } from '../report/failure.js';
import { formatCount, formatPayload, formatTime } from '../report/format.js';
import type { Run } from '../run.js';
import { carriesTls, type Outage, type TraceEvent } from '../trace/trace.js';
import type { Band, Model, Row } from './viewer/model.js';

/** These events only repeat what the rows of an outage say better. */
const OF_OUTAGES = new Set(['crash', 'pause', 'partition', 'heal', 'diskFull']);

const RECOVERIES = {
  pause: 'resume',
  partition: 'heal',
  slow: 'fast again',
  skew: 'skew ends',
  diskFull: 'disk has room',
};

function describeEvent({ kind, from, to, text = '' }: TraceEvent): string {
  if (kind === 'cut') return `connections between ${from} and ${to} are reset`;
  if (kind === 'close') return `connections between ${from} and ${to} are closed`;
  if (kind === 'powerLoss') return `${from} may lose what it has not synced`;
  return kind === 'skew' ? `the clock of ${from} is now off by ${text}` : text;
}

function describeOutage({ kind, machines: [a, b], oneWay, latency = 0, offset = 0, start, end }: Outage): string {
  const length = end === undefined ? 'from now on' : `for ${formatTime(end - start)}`;
  if (kind === 'crash') return `${a} is down ${length}`;
  if (kind === 'pause') return `${a} runs no code ${length}`;
  if (kind === 'diskFull') return `the disk of ${a} is full ${length}`;
  if (kind === 'skew') return `the clock of ${a} is moved by ${formatTime(offset)} ${length}`;
  if (kind === 'slow') return `packets between ${a} and ${b} take ${formatTime(latency)} more, ${length}`;
  return `packets ${oneWay ? `from ${a} to ${b}` : `between ${a} and ${b}`} are held ${length}`;
}

/** Puts the events of a run, the edges of its outages and its failure into one order. */
export function modelOf({ machines, trace, failure, now }: Run): Model {
  const lanes = new Map(machines.map(({ name }, index) => [name, index]));
  const lanesOf = (from?: string, to = from): [number, number] => [
    lanes.get(from ?? '') ?? 0,
    lanes.get(to ?? '') ?? 0,
  ];
  const rows: Row[] = [];
  const bands = new Map<Outage, Band>();

  function addEvent(event: TraceEvent): void {
    const { at, kind, from, to, size, connection = 0, fromPort, toPort = 0 } = event;
    if (OF_OUTAGES.has(kind)) return;
    if (fromPort === undefined) {
      rows.push([at, kind, ...lanesOf(from, to), kind, describeEvent(event)]);
      return;
    }
    const amount = size === undefined ? '' : formatCount(size, 'byte');
    const label = kind === 'data' ? amount : `${kind === 'loss' ? 'lost' : kind} ${amount}`.trimEnd();
    const payload = carriesTls(event) ? '(TLS)' : formatPayload(trace.previewOf(event) ?? '', size);
    rows.push([at, kind, ...lanesOf(from, to), label, payload, connection, fromPort, toPort]);
  }

  function addEdge(outage: Outage): void {
    const { kind, start, end = now, oneWay } = outage;
    const [from, to] = lanesOf(...outage.machines);
    const band = bands.get(outage);
    if (band) {
      band.last = rows.length;
      // A crash ends with the event of the machine's start.
      if (kind !== 'crash') rows.push([end, 'recover', from, to, RECOVERIES[kind], outage.machines.join(' and ')]);
    } else {
      bands.set(outage, { kind, from, to, first: rows.length, last: Number.MAX_SAFE_INTEGER });
      const label = oneWay ? (from < to ? 'partition →' : '← partition') : kind;
      rows.push([start, kind, from, to, label, describeOutage(outage)]);
    }
  }

  let edges = 0;
  const addEdges = (events: number, until = Infinity): void => {
    for (
      let edge = trace.edges[edges];
      edge && trace.positionOf(edge.events) <= events && edge.at <= until;
      edge = trace.edges[++edges]
    ) {
      addEdge(edge.outage);
    }
  };
  for (let index = 0; index <= trace.events.length; index++) {
    if (failure && trace.positionOf(failure.events) === index) {
      addEdges(index, failure.at);
      const [headline = ''] = messageOf(failure.error).split('\n');
      rows.push([failure.at, 'failure', ...lanesOf(failure.machine), 'failure', headline]);
    }
    addEdges(index);
    const event = trace.events[index];
    if (event) addEvent(event);
  }
  return { machines: [...lanes.keys()], rows, bands: [...bands.values()], end: now || 1 };
}
