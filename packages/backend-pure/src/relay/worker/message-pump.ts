import type { Bytes, MessageLink, MessageListener } from '@anyevent/core/backend';
import { FRAME_HEADER, type LinkInfo, STREAM_WINDOW, textOf, windowCost } from '../protocol.js';
import type { WorkerLink } from './worker-link.js';

/** Moves messages between a real WebSocket and the RelayLink that stands for it in the main thread. */
export class MessagePump implements MessageListener {
  readonly info: LinkInfo;
  private readonly link: WorkerLink;
  private readonly socket: MessageLink;
  private allowance = STREAM_WINDOW;
  /** What the main thread takes to be unsent. */
  private unreported = 0;

  constructor(link: WorkerLink, id: number, socket: MessageLink) {
    this.info = { id, protocol: socket.protocol, remoteAddress: socket.remoteAddress };
    this.link = link;
    this.socket = socket;
    socket.listener = this;
    link.endpoints.set(id, {
      text: (bytes) => this.send(textOf(bytes), bytes),
      write: (bytes) => this.send(bytes, bytes),
      ping: () => socket.ping?.(),
      credit: (weight) => {
        this.allowance += weight;
        if (this.allowance > 0) socket.resume?.();
      },
      goodbye: ({ code, reason }) => socket.close(code, reason),
      close: () => {
        link.endpoints.delete(id);
        socket.listener = undefined;
        socket.destroy();
      },
    });
  }

  message(message: string | Bytes): void {
    const isText = typeof message === 'string';
    const bytes = isText ? Buffer.from(message) : message;
    this.link.send(this.info.id, isText ? 'text' : 'data', bytes);
    this.allowance -= windowCost(bytes);
    if (this.allowance <= 0) this.socket.pause?.();
  }

  heard(): void {
    this.link.send(this.info.id, 'heard', undefined);
  }

  sent(): void {
    const count = this.unreported - this.socket.buffered;
    if (count <= 0) return;
    this.unreported -= count;
    this.link.send(this.info.id, 'sent', count);
  }

  closing(code: number, reason: string): void {
    this.link.send(this.info.id, 'closing', { code, reason });
  }

  ended(): void {
    this.link.endpoints.delete(this.info.id);
    this.link.send(this.info.id, 'ended', undefined);
  }

  private send(message: string | Bytes, bytes: Bytes): void {
    this.unreported += bytes.length + FRAME_HEADER;
    this.socket.send(message);
  }
}
