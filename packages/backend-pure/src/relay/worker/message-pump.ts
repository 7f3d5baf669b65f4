import type { Bytes, MessageLink, MessageListener } from '@anyevent/core/backend';
import { packError } from '../packed-error.js';
import { frameSize, type LinkInfo, STREAM_WINDOW, textOf, windowCost } from '../protocol.js';
import type { WorkerLink } from './worker-link.js';

/** Moves messages between a real WebSocket and the RelayLink that represents it in the main thread. */
export class MessagePump implements MessageListener {
  readonly info: LinkInfo;
  private readonly link: WorkerLink;
  private readonly socket: MessageLink;
  private allowance = STREAM_WINDOW;
  /** The number of bytes that the main thread counts as unsent. */
  private unreported = 0;
  private isCloseUnreported = false;

  constructor(link: WorkerLink, socket: MessageLink, id = link.nextId()) {
    const { protocol, localAddress, remoteAddress } = socket;
    this.info = { id, protocol, localAddress, remoteAddress };
    this.link = link;
    this.socket = socket;
    socket.listener = this;
    link.endpoints.set(id, {
      text: (bytes) => this.send([textOf(bytes)]),
      write: (bytes) => this.send([bytes]),
      batch: (messages) => this.send(messages),
      ping: () => socket.ping?.(),
      credit: (weight) => {
        this.allowance += weight;
        if (this.allowance > 0) socket.resume?.();
      },
      configure: (options) => socket.configure?.(options),
      sendClose: ({ code, reason }) => {
        socket.close(code, reason);
        this.isCloseUnreported = true;
        this.reportClose();
      },
      setLinger: (ms) => socket.linger?.(ms),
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
    if (count > 0) {
      this.unreported -= count;
      this.link.send(this.info.id, 'sent', count);
    }
    this.reportClose();
  }

  writeFailed(cause: unknown): void {
    this.link.send(this.info.id, 'writeFailed', cause === undefined ? undefined : packError(cause));
  }

  readFailed(error: unknown): void {
    this.link.send(this.info.id, 'readFailed', packError(error));
  }

  closing(code: number, reason: string): void {
    this.link.send(this.info.id, 'closing', { code, reason });
  }

  ended(): void {
    this.link.endpoints.delete(this.info.id);
    this.link.send(this.info.id, 'ended', undefined);
  }

  private reportClose(): void {
    if (!this.isCloseUnreported || this.socket.isClosePending) return;
    this.isCloseUnreported = false;
    this.link.send(this.info.id, 'closeSent', undefined);
  }

  private send(messages: (string | Uint8Array)[]): void {
    const write = (): void => {
      for (const message of messages) {
        this.unreported += frameSize(message);
        this.socket.send(message);
      }
    };
    if (this.socket.cork) this.socket.cork(write, messages.length);
    else write();
    // A link need not report bytes that it never had to buffer.
    if (this.socket.buffered === 0) this.sent();
  }
}
