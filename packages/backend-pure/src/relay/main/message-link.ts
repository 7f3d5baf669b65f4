import type { Bytes, InetAddress, MessageLink, MessageListener } from '@anyevent/core/backend';
import { FRAME_HEADER, type LinkInfo, STREAM_WINDOW, textOf, windowCost } from '../protocol.js';
import type { Relay } from './relay.js';

/** A WebSocket whose real end is in the relay thread. Input has a window, so a pause passes through. */
export class RelayLink implements MessageLink {
  listener: MessageListener | undefined = undefined;
  readonly protocol: string | undefined;
  readonly remoteAddress: InetAddress | undefined;
  buffered = 0;
  private readonly relay: Relay;
  private readonly id: number;
  /** The credit for input that the thread has not been given back. */
  private withheld = 0;
  private isPaused = false;

  constructor(relay: Relay, { id, protocol, remoteAddress }: LinkInfo) {
    this.protocol = protocol;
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

  close(code: number, reason: string): void {
    this.relay.send(this.id, 'goodbye', { code, reason });
  }

  destroy(): void {
    this.relay.close(this.id);
  }

  private take(message: string | Bytes, bytes: Bytes): void {
    this.withheld += windowCost(bytes);
    this.listener?.message(message);
    if (!this.isPaused) this.giveCredit();
  }

  /** Credit goes out in large parts, so that a small exchange needs no message for it. */
  private giveCredit(): void {
    if (this.withheld < STREAM_WINDOW / 2) return;
    this.relay.send(this.id, 'credit', this.withheld);
    this.withheld = 0;
  }
}
