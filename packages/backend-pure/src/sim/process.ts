import {
  type Backend,
  type Bytes,
  type Driver,
  defineBackend,
  enterBackend,
  type InetAddress,
  Loop,
  type Stream,
} from '@anyevent/core/backend';
import type { Appointment } from './agenda.js';
import type { Clock } from './clock.js';
import { dnsHooks } from './dns.js';
import type { Machine } from './machine.js';
import type { Network } from './network.js';
import { Ports } from './ports.js';
import type { Socket } from './socket.js';
import { tcpHooks } from './tcp.js';
import { udpHooks } from './udp.js';

/** What `time()` gives at the start of every run. */
const EPOCH = Date.UTC(2026, 0, 1);

/**
 * One life of a machine, from its start to its crash: a backend, and the driver of its loop. Once it is killed its loop
 * never turns again, so async code that it left behind can do nothing.
 */
export class Process implements Driver {
  readonly machine: Machine;
  readonly backend: Backend;
  readonly tcpPorts: Ports<(stream: Stream) => void>;
  readonly udpPorts: Ports<(bytes: Bytes, from: InetAddress) => void>;
  /** Those that a crash would reset. */
  readonly sockets = new Set<Socket>();
  private readonly clock: Clock;
  private readonly onFailure: (error: unknown) => void;
  private alarm: Appointment | undefined;

  /** It becomes the machine's process. */
  constructor(network: Network, machine: Machine, onFailure: (error: unknown) => void) {
    this.machine = machine;
    this.clock = network.clock;
    this.onFailure = onFailure;
    this.tcpPorts = new Ports(machine);
    this.udpPorts = new Ports(machine);
    const hooks = { tcp: tcpHooks(network, this), udp: udpHooks(network, this), dns: dnsHooks(network) };
    this.backend = defineBackend('sim', new Loop(this), hooks);
    machine.process = this;
  }

  get alive(): boolean {
    return this.machine.process === this;
  }

  /** Runs `body` on this machine, unless it is dead. */
  enter<T>(body: () => T): T | undefined {
    return this.alive ? enterBackend(this.backend, body) : undefined;
  }

  kill(): void {
    this.machine.process = undefined;
    // The resets come first, or the handles would say goodbye as they are destroyed.
    for (const socket of this.sockets) socket.reset();
    this.backend.loop.abandon();
  }

  now(): number {
    return this.clock.now;
  }

  time(): number {
    return EPOCH + this.clock.now;
  }

  nextTurn(turn: () => void): void {
    this.clock.soon(() => this.enter(turn));
  }

  wakeAt(at: number, turn: () => void): void {
    const isCurrent = (): boolean => this.alive && this.alarm === alarm;
    const alarm: Appointment = {
      at,
      // A loop leaves its request in place when the timer stops. Woken early, it asks again for what it still needs.
      isVoid: () => !isCurrent() || this.backend.loop.exactDeadline > at,
      run: () => isCurrent() && this.enter(turn),
    };
    this.alarm = alarm;
    if (at > this.clock.now) this.clock.schedule(alarm);
    else this.clock.soon(alarm.run);
  }

  /** The scenario decides how long the run lasts. */
  keepAlive(): void {}

  uncaught(error: unknown): void {
    if (this.alive) this.onFailure(error);
  }
}
