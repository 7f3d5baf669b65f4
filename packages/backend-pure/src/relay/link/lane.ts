import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { ringBell, waitForBell } from '@anyevent/backend-node/internal';
import { type Message, SLOT_COUNT, Slots } from './slots.js';

// A lane carries messages one way, in order, to a thread that may be blocked. Each message has a serial number. It
// travels in its slot of shared memory if it can, and else through a port, so a writer never has to wait.

// The shared counters, a cache line apart.
/** The serial number of the last message sent. */
const SENT = 0;
/** The serial number of the last message handled. */
const HANDLED = 16;
/** 1 once the doorbell has been rung, until the reader calls `listen`. So rings do not pile up while it blocks. */
const RUNG = 32;
/** 1 if the reader has blocked since its host's loop last ran. */
const BLOCKING = 33;
const COUNTER_BYTES = 3 * 64;

/** One thread's part of a lane. */
export interface LaneEnd {
  memory: SharedArrayBuffer;
  /** For the messages that no slot takes. */
  port: MessagePort;
  /** Wakes a reader that waits in its host's loop. */
  doorbell: MessagePort;
  /** Wakes a reader that is blocked. Other threads may ring it too. */
  bell: Int32Array;
}

export function createLane(bell: Int32Array = new Int32Array(new SharedArrayBuffer(4))): {
  writer: LaneEnd;
  reader: LaneEnd;
} {
  const memory = new SharedArrayBuffer(COUNTER_BYTES + Slots.byteLength);
  const [ports, doorbells] = [new MessageChannel(), new MessageChannel()];
  return {
    writer: { memory, port: ports.port1, doorbell: doorbells.port1, bell },
    reader: { memory, port: ports.port2, doorbell: doorbells.port2, bell },
  };
}

abstract class Lane {
  protected readonly counters: Int32Array;
  protected readonly slots: Slots;
  protected readonly port: MessagePort;
  protected readonly bell: Int32Array;
  readonly doorbell: MessagePort;
  /** Of the last message that passed this end. It wraps, as the counters do. */
  protected serial = 0;

  constructor({ memory, port, doorbell, bell }: LaneEnd) {
    this.counters = new Int32Array(memory);
    this.slots = new Slots(memory, COUNTER_BYTES);
    this.port = port;
    this.doorbell = doorbell;
    this.bell = bell;
  }

  close(): void {
    this.port.close();
    this.doorbell.close();
  }
}

export class LaneWriter extends Lane {
  get readerBlocks(): boolean {
    return Atomics.load(this.counters, BLOCKING) === 1;
  }

  /** The value is copied. */
  send(id: number, name: string, value: unknown): void {
    const { counters } = this;
    const serial = (this.serial + 1) | 0;
    const slotIsFree = ((serial - Atomics.load(counters, HANDLED)) | 0) <= SLOT_COUNT;
    if (!(slotIsFree && this.slots.put(serial, id, name, value))) this.post(id, name, value);
    this.serial = serial;
    Atomics.store(counters, SENT, serial);
    ringBell(this.bell);
    if (Atomics.exchange(counters, RUNG, 1) === 0) this.doorbell.postMessage(0);
  }

  /** Blocks for `timeout` ms at most, and says whether the reader has handled every message. */
  waitUntilHandled(timeout: number): boolean {
    const handled = Atomics.load(this.counters, HANDLED);
    if (handled !== this.serial) Atomics.wait(this.counters, HANDLED, handled, timeout);
    return Atomics.load(this.counters, HANDLED) === this.serial;
  }

  private post(id: number, name: string, value: unknown): void {
    // Cloning a view would copy the whole of its buffer, or go on sharing a shared one.
    const copy = value instanceof Uint8Array ? new Uint8Array(value) : undefined;
    this.port.postMessage([id, name, copy ?? value] satisfies Message, copy ? [copy.buffer] : []);
  }
}

export class LaneReader extends Lane {
  get hasMessages(): boolean {
    return Atomics.load(this.counters, SENT) !== this.serial;
  }

  /** Handles the messages that have come so far, and says whether there were any. */
  drain(handle: (...message: Message) => void): boolean {
    const { counters } = this;
    const last = Atomics.load(counters, SENT);
    const first = this.serial;
    while (((last - this.serial) | 0) > 0) {
      const serial = (this.serial + 1) | 0;
      const message = this.slots.get(serial) ?? (receiveMessageOnPort(this.port)?.message as Message | undefined);
      if (!message) break;
      this.serial = serial;
      handle(message[0], message[1], message[2]);
      Atomics.store(counters, HANDLED, this.serial);
    }
    if (this.serial === first) return false;
    Atomics.notify(counters, HANDLED);
    return true;
  }

  /** Asks for the doorbell to be rung for the next message. Drain afterwards: one may have come just before. */
  listen(): void {
    Atomics.store(this.counters, BLOCKING, 0);
    Atomics.store(this.counters, RUNG, 0);
  }

  /** Blocks until there is a message or the bell rings, or for `timeout` ms at most. */
  wait(timeout: number): void {
    Atomics.store(this.counters, BLOCKING, 1);
    waitForBell(this.hasMessages ? 0 : timeout, this.bell);
  }
}
