import os from 'node:os';
import { performance } from 'node:perf_hooks';
import { currentProcess, type NodeProcess, perProcess } from '../base/node-process.js';
import { replace, route, wrapGetter } from '../base/patch.js';

interface Instant {
  toZonedDateTimeISO(zone: unknown): Record<'toPlainDateTime' | 'toPlainDate' | 'toPlainTime', () => unknown>;
}

interface TemporalApi {
  Instant: { fromEpochMilliseconds(time: number): Instant };
  Now: { zonedDateTimeISO(zone: unknown): { timeZoneId?: string; timeZone?: unknown } };
}

/** No real process sees 0 on these clocks, and caches treat 0 as "never". */
const INITIAL_UPTIME = 1;
const BILLION = 1_000_000_000n;

/** A machine may read a clock this often at one instant. Each further reading takes `READING_TIME`. */
const FREE_READINGS = 100_000;
const READING_TIME = 1 / 128;

/** Holds the replacement for each `format` function, so that every read of the property returns the same one. */
const formatters = new WeakMap<object, (date?: unknown) => string>();

const readings = perProcess(() => ({ at: 0, count: 0 }));

/** Returns how far a machine's clocks are ahead of virtual time. Without a lead, a busy-wait loop would never end. */
function clockLead(proc: NodeProcess): number {
  const seen = readings(proc);
  const now = proc.host.now();
  seen.count = seen.at === now ? seen.count + 1 : 1;
  seen.at = now;
  if (seen.count > FREE_READINGS) proc.chargeTime(READING_TIME);
  return proc.clockLead;
}

/** A spawned program's clocks count from its start, and a host's from the start of the run. */
const elapsed = ({ host }: NodeProcess): number => host.now() - (host.launch?.startedAt ?? 0);
export const uptime = (proc: NodeProcess): number => elapsed(proc) + clockLead(proc) + INITIAL_UPTIME;
const nanoseconds = (proc: NodeProcess): bigint => BigInt(Math.round(uptime(proc) * 1e6));
export const wallClock = (proc: NodeProcess): number => Math.floor(proc.host.time() + clockLead(proc));

export function simulateClocks(): void {
  simulateDate();
  simulateTemporal();
  const prototype: object = Object.getPrototypeOf(performance);
  route(prototype, 'now', uptime);
  wrapGetter(prototype, 'timeOrigin', (real: number) => {
    const proc = currentProcess();
    return proc ? proc.host.time() - elapsed(proc) - INITIAL_UPTIME : real;
  });
  route(os, 'uptime', (proc) => uptime(proc) / 1000);
  route(process, 'uptime', (proc) => uptime(proc) / 1000);
  route(process.hrtime, 'bigint', nanoseconds);
  route(process, 'hrtime', (proc, real, since?: [number, number]) => {
    real(since);
    const [seconds, rest] = since ?? [0, 0];
    const time = nanoseconds(proc) - BigInt(seconds) * BILLION - BigInt(rest);
    return [Number(time / BILLION), Number(time % BILLION)];
  });
}

function simulateDate(): void {
  const RealDate = Date;
  route(RealDate, 'now', wallClock);
  const VirtualDate: DateConstructor = new Proxy(RealDate, {
    construct(target, args, newTarget): object {
      const proc = args.length === 0 && currentProcess();
      return Reflect.construct(target, proc ? [wallClock(proc)] : args, newTarget === VirtualDate ? target : newTarget);
    },
    apply: () => new VirtualDate().toString(),
  });
  replace(globalThis, 'Date', VirtualDate);
  replace(RealDate.prototype, 'constructor', VirtualDate);
  // Without a date argument, the formatters read the real clock.
  const formats = Intl.DateTimeFormat.prototype;
  route(formats, 'formatToParts', (proc, real, date: unknown = wallClock(proc)) => real(date));
  // A program can read `format` once, outside any machine, and call it on a machine later.
  wrapGetter(formats, 'format', (format: (date?: unknown) => string) => {
    if (!formatters.has(format)) formatters.set(format, (date = currentProcess() && RealDate.now()) => format(date));
    return formatters.get(format) as typeof format;
  });
}

/** Node 26 has Temporal. Earlier versions have it with a flag. */
function simulateTemporal(): void {
  const temporal: TemporalApi | undefined = Reflect.get(globalThis, 'Temporal');
  if (!temporal) return;
  const instant = (proc: NodeProcess): Instant => temporal.Instant.fromEpochMilliseconds(wallClock(proc));
  route(temporal.Now, 'instant', instant);
  const conversions = {
    zonedDateTimeISO: undefined,
    plainDateTimeISO: 'toPlainDateTime',
    plainDateISO: 'toPlainDate',
    plainTimeISO: 'toPlainTime',
  } as const;
  const { zonedDateTimeISO } = temporal.Now;
  for (const [name, conversion] of Object.entries(conversions)) {
    route(temporal.Now, name, (proc, _real, zone: unknown) => {
      // The real function checks the time zone, and supplies the default.
      const { timeZoneId, timeZone } = zonedDateTimeISO.call(temporal.Now, zone);
      const zoned = instant(proc).toZonedDateTimeISO(timeZoneId ?? timeZone);
      return conversion ? zoned[conversion]() : zoned;
    });
  }
}
