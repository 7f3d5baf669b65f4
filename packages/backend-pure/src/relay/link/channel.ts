import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { setWakeFlag, waitForWakeFlag } from '@anyevent/backend-node/internal';
import { type Message, SLOT_COUNT, Slots } from './slots.js';

// A channel carries messages one way, in order, to a thread that may be blocked. Each message has a serial number. It
// travels in a slot of shared memory if it can, and otherwise through a port, so a writer never waits.

// The shared counters, a cache line apart.
/** The serial number of the last message sent. */
const SENT = 0;
/** The serial number of the last message handled. */
const HANDLED = 16;
/** 1 from a post to `wakePort` until the reader calls `listen`, so that posts do not pile up while it blocks. */
const WAKE_POSTED = 32;
/** 1 if the reader has blocked since its event loop last ran. */
const BLOCKING = 33;
const COUNTER_BYTES = 3 * 64;

/** One thread's end of a channel. */
export interface ChannelEnd {
  memory: SharedArrayBuffer;
  /** Carries the messages that do not fit in a slot. */
  port: MessagePort;
  /** Wakes a reader that waits in its event loop. */
  wakePort: MessagePort;
  /** Wakes a reader that is blocked. Other threads may set it too. */
  wakeFlag: Int32Array;
}

export function createChannel(wakeFlag: Int32Array = new Int32Array(new SharedArrayBuffer(4))): {
  writer: ChannelEnd;
  reader: ChannelEnd;
} {
  const memory = new SharedArrayBuffer(COUNTER_BYTES + Slots.byteLength);
  const [ports, wakePorts] = [new MessageChannel(), new MessageChannel()];
  return {
    writer: { memory, port: ports.port1, wakePort: wakePorts.port1, wakeFlag },
    reader: { memory, port: ports.port2, wakePort: wakePorts.port2, wakeFlag },
  };
}

abstract class Channel {
  protected readonly counters: Int32Array;
  protected readonly slots: Slots;
  protected readonly port: MessagePort;
  protected readonly wakeFlag: Int32Array;
  readonly wakePort: MessagePort;
  /** The serial number of the last message that passed this end. It wraps, as the counters do. */
  protected serial = 0;

  constructor({ memory, port, wakePort, wakeFlag }: ChannelEnd) {
    this.counters = new Int32Array(memory);
    this.slots = new Slots(memory, COUNTER_BYTES);
    this.port = port;
    this.wakePort = wakePort;
    this.wakeFlag = wakeFlag;
  }

  close(): void {
    this.port.close();
    this.wakePort.close();
  }
}

export class ChannelWriter extends Channel {
  get readerBlocks(): boolean {
    return Atomics.load(this.counters, BLOCKING) === 1;
  }

  /** Sends a copy of `value`. */
  send(id: number, name: string, value: unknown): void {
    const { counters } = this;
    const serial = (this.serial + 1) | 0;
    const slotIsFree = ((serial - Atomics.load(counters, HANDLED)) | 0) <= SLOT_COUNT;
    if (!(slotIsFree && this.slots.put(serial, id, name, value))) this.post(id, name, value);
    this.serial = serial;
    Atomics.store(counters, SENT, serial);
    setWakeFlag(this.wakeFlag);
    if (Atomics.exchange(counters, WAKE_POSTED, 1) === 0) this.wakePort.postMessage(0);
  }

  /** Blocks for at most `timeout` ms. Returns whether the reader has handled every message. */
  waitUntilHandled(timeout: number): boolean {
    const handled = Atomics.load(this.counters, HANDLED);
    if (handled !== this.serial) Atomics.wait(this.counters, HANDLED, handled, timeout);
    return Atomics.load(this.counters, HANDLED) === this.serial;
  }

  private post(id: number, name: string, value: unknown): void {
    // Cloning a view would copy the whole of its buffer, or keep sharing a shared one.
    const copy = value instanceof Uint8Array ? new Uint8Array(value) : undefined;
    this.port.postMessage([id, name, copy ?? value] satisfies Message, copy ? [copy.buffer] : []);
  }
}

export class ChannelReader extends Channel {
  get hasMessages(): boolean {
    return Atomics.load(this.counters, SENT) !== this.serial;
  }

  /** Handles the pending messages. Returns whether there were any. */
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

  /** Requests a post to `wakePort` for the next message. Drain afterwards, because one may have just arrived. */
  listen(): void {
    Atomics.store(this.counters, BLOCKING, 0);
    Atomics.store(this.counters, WAKE_POSTED, 0);
  }

  /** Blocks until a message arrives or the wake flag is set, for at most `timeout` ms. */
  wait(timeout: number): void {
    Atomics.store(this.counters, BLOCKING, 1);
    waitForWakeFlag(this.hasMessages ? 0 : timeout, this.wakeFlag);
  }
}
