import { type ByteStream, now, random, type Timer, tcpServer, time, timer } from '@anyevent/core';
import { Connection } from './connection.js';
import type { ServerDefinition } from './definition.js';
import { START } from './preparation.js';
import { type Clocks, type Event, encodeCommand, type Operation, type Reply } from './supervisor.js';

/** Performs an operation on the real server. It returns undefined if that has failed the run. */
export type Request = (clocks: Clocks, operation: Operation, id: number, payload?: Buffer) => Reply | undefined;

/**
 * Background processes, such as a log writer, run on time for this many microseconds after a client's last activity.
 * After that they run only at the next request, so that idle virtual time costs no real time.
 */
const BACKGROUND_PERIOD = 1_000_000;
/** A server is asked whether it is idle after this many timeouts in a row with no traffic, and then at each doubling. */
const FIRST_IDLE_CHECK = 16;
/** The id of the connection that asks. */
const PROBE = 0;

/** Runs a real server as the current machine: it passes on the machine's connections and its time. */
export class Bridge {
  private readonly definition: ServerDefinition;
  private readonly request: Request;
  private readonly connections = new Map<number, Pick<Connection, 'handle'>>();
  /** Handling an event can cause more, and these must not overtake those of the earlier reply. */
  private readonly events: Event[] = [];
  private dispatching = false;
  private lastId = PROBE;
  private monotonic = 0;
  private lastActivity = 0;
  private clientDeadline = Infinity;
  private backgroundDeadline = Infinity;
  private timer: Timer | undefined;
  private timerDeadline = Infinity;
  private quietTimeouts = 0;

  constructor(definition: ServerDefinition, request: Request) {
    this.definition = definition;
    this.request = request;
  }

  start(): PromiseLike<unknown> {
    this.sendForClient('start', Math.floor(random() * 2 ** 32), encodeCommand(this.definition.command));
    return tcpServer({ host: '::', port: this.definition.port }, (stream) => this.accept(stream));
  }

  private accept(stream: ByteStream): void {
    const id = ++this.lastId;
    const connection = new Connection(stream, this.definition.createFilters?.() ?? {}, {
      send: (operation, payload) => this.sendForClient(operation, id, payload),
      release: () => this.connections.delete(id),
    });
    this.connections.set(id, connection);
    this.sendForClient('connect', id);
  }

  private sendForClient(operation: Operation, id: number, payload?: Buffer): void {
    this.quietTimeouts = 0;
    if (!this.send(operation, id, payload)) return;
    this.lastActivity = this.monotonic;
    this.setTimer();
  }

  /** Returns false if the run has failed. */
  private send(operation: Operation, id: number, payload?: Buffer): boolean {
    this.monotonic = Math.max(this.monotonic, START.monotonic + Math.round(now() * 1000));
    // Deriving one clock from the other keeps rounding from moving them apart.
    const wall = this.monotonic - START.monotonic + Math.round((time() - now()) * 1000);
    const reply = this.request({ monotonic: this.monotonic, wall }, operation, id, payload);
    if (!reply) return false;
    this.clientDeadline = reply.clientDeadline;
    this.backgroundDeadline = reply.backgroundDeadline;
    for (const event of reply.events) this.events.push(event);
    if (this.dispatching) return true;

    this.dispatching = true;
    for (const event of this.events) {
      if (event.id !== PROBE) this.quietTimeouts = 0;
      this.connections.get(event.id)?.handle(event);
    }
    this.events.length = 0;
    this.dispatching = false;
    return true;
  }

  private setTimer(): void {
    const background = this.backgroundDeadline <= this.lastActivity + BACKGROUND_PERIOD;
    const deadline = Math.min(this.clientDeadline, background ? this.backgroundDeadline : Infinity);
    if (deadline === this.timerDeadline) return;
    this.timerDeadline = deadline;
    this.timer?.stop();
    if (deadline === Infinity) return;
    this.timer = timer(Math.max((deadline - START.monotonic) / 1000 - now(), 0), () => this.onTimeout());
  }

  private onTimeout(): void {
    this.monotonic = Math.max(this.monotonic, this.timerDeadline);
    this.timerDeadline = Infinity;
    if (this.clientDeadline <= this.monotonic) this.lastActivity = this.monotonic;
    this.quietTimeouts++;
    if (!this.send('advance', 0)) return;
    const shouldCheck = Number.isInteger(Math.log2(this.quietTimeouts)) && this.quietTimeouts >= FIRST_IDLE_CHECK;
    if (shouldCheck && this.definition.isIdle?.((request) => this.ask(request))) return;
    this.setTimer();
  }

  private ask(request: string): string {
    const reply: Buffer[] = [];
    this.connections.set(PROBE, { handle: ({ payload }) => reply.push(payload) });
    if (this.send('connect', PROBE) && this.send('write', PROBE, Buffer.from(request))) this.send('close', PROBE);
    return Buffer.concat(reply).toString();
  }
}
