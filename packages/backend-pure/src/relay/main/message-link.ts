import type { Bytes, InetAddress, MessageLink, MessageListener, SocketOptions } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import { FRAME_HEADER, type LinkInfo, STREAM_WINDOW, textOf, windowCost } from '../protocol.js';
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
      writeFailed: (error) => this.listener?.writeFailed?.(unpackError(error)),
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
    const isText = typeof message === 'string';
    const bytes = isText ? Buffer.from(message) : message;
    this.buffered += bytes.length + FRAME_HEADER;
    this.relay.send(this.id, isText ? 'text' : 'write', bytes as Bytes);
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
