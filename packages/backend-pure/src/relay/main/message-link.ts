import type { Bytes, InetAddress, MessageLink, MessageListener, SocketOptions } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import { frameSize, type LinkInfo, STREAM_WINDOW, textOf, windowCost } from '../protocol.js';
import type { Relay } from './relay.js';

/** A WebSocket whose socket is in the relay thread. Input has a flow control window, so a pause reaches the peer. */
export class RelayLink implements MessageLink {
  listener: MessageListener | undefined = undefined;
  readonly protocol: string | undefined;
  readonly localAddress: InetAddress | undefined;
  readonly remoteAddress: InetAddress | undefined;
  readonly sendWindow = STREAM_WINDOW;
  buffered = 0;
  isClosePending = false;
  private readonly relay: Relay;
  private readonly id: number;
  /** The input credit that has not been returned to the relay thread. */
  private withheld = 0;
  private isPaused = false;
  /** Collects the messages during `cork`. */
  private batch: (string | Uint8Array)[] | undefined = undefined;

  constructor(relay: Relay, { id, protocol, localAddress, remoteAddress }: LinkInfo) {
    this.protocol = protocol;
    this.localAddress = localAddress;
    this.remoteAddress = remoteAddress;
    this.relay = relay;
    this.id = id;
    relay.endpoints.set(id, {
      text: (bytes) => this.take(textOf(bytes), bytes),
      data: (bytes) => this.take(bytes, bytes),
      heard: () => this.listener?.heard(),
      sent: (count) => {
        this.buffered -= count;
        this.listener?.sent();
      },
      writeFailed: (error) => this.listener?.writeFailed?.(error && unpackError(error)),
      closeSent: () => {
        this.isClosePending = false;
        this.listener?.sent();
      },
      readFailed: (error) => this.listener?.readFailed?.(unpackError(error)),
      closing: ({ code, reason }) => this.listener?.closing(code, reason),
      ended: () => {
        relay.endpoints.delete(id);
        this.listener?.ended();
      },
      lost: (error) => this.listener?.ended(error),
    });
  }

  send(message: string | Uint8Array): void {
    this.buffered += frameSize(message);
    if (this.batch) this.batch.push(message);
    else if (typeof message === 'string') this.relay.send(this.id, 'text', Buffer.from(message));
    else this.relay.send(this.id, 'write', message as Bytes);
  }

  cork(write: () => void, count: number): void {
    // A single message travels faster by itself, in shared memory.
    this.batch = count > 1 ? [] : undefined;
    write();
    if (this.batch) this.relay.send(this.id, 'batch', this.batch);
    this.batch = undefined;
  }

  ping(): void {
    this.relay.send(this.id, 'ping', undefined);
  }

  pause(): void {
    this.isPaused = true;
  }

  resume(): void {
    this.isPaused = false;
    this.giveCredit();
  }

  configure(options: SocketOptions): void {
    if (Object.values(options).some((value) => value !== undefined)) this.relay.send(this.id, 'configure', options);
  }

  close(code: number, reason: string): void {
    this.isClosePending = true;
    this.relay.send(this.id, 'sendClose', { code, reason });
  }

  linger(ms: number): void {
    this.relay.send(this.id, 'setLinger', ms);
  }

  destroy(): void {
    this.relay.close(this.id);
  }

  private take(message: string | Bytes, bytes: Bytes): void {
    this.withheld += windowCost(bytes);
    this.listener?.message(message);
    if (!this.isPaused) this.giveCredit();
  }

  /** Credit is returned in large amounts, so that a small exchange needs no message for it. */
  private giveCredit(): void {
    if (this.withheld < STREAM_WINDOW / 2) return;
    this.relay.send(this.id, 'credit', this.withheld);
    this.withheld = 0;
  }
}
