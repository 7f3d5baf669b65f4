// The AMQP library speaks the protocol, and leaves the transport to a subclass: here, a Handle and a timer.
import { Handle, reader, timer } from '@anyevent/core';
import { AMQPBaseClient } from '@cloudamqp/amqp-client/amqp-base-client';
import { AMQPView } from '@cloudamqp/amqp-client/amqp-view';

const PROTOCOL_HEADER = 'AMQP\x00\x00\x09\x01';
const HEARTBEAT = Uint8Array.of(8, 0, 0, 0, 0, 0, 0, 0xce);

/** A frame is a type, a channel, the payload's size, the payload and an end mark: 1, 2, 4, any and 1 bytes. */
const frame = reader((buffer) => {
  if (buffer.length < 7) return undefined;
  const size = 8 + view(buffer.peek(7)).getUint32(3);
  return buffer.length < size ? undefined : view(buffer.take(size));
});

function view(bytes: Uint8Array): AMQPView {
  return new AMQPView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A connection to amqp[s]://USER:PASSWORD@HOST:PORT/VHOST?heartbeat=SECONDS, in which all but the host is optional. */
export class AmqpConnection extends AMQPBaseClient implements AsyncDisposable {
  readonly #url: URL;
  #handle: Handle | undefined;

  constructor(address: string) {
    const url = new URL(address);
    if (!/^amqps?:$/.test(url.protocol)) throw new TypeError('the URL must start with amqp: or amqps:');
    const heartbeat = Number(url.searchParams.get('heartbeat') ?? 30);
    if (!Number.isInteger(heartbeat) || heartbeat < 0) throw new RangeError('heartbeat must be a number of seconds');
    const part = (text: string, fallback: string): string => decodeURIComponent(text) || fallback;
    super(part(url.pathname.slice(1), '/'), part(url.username, 'guest'), part(url.password, 'guest'));
    this.heartbeat = heartbeat;
    this.#url = url;
  }

  connect(): Promise<this> {
    const secure = this.#url.protocol === 'amqps:';
    const handle = new Handle({
      connect: `${this.#url.hostname}:${this.#url.port || (secure ? 5671 : 5672)}`,
      tls: secure ? 'connect' : undefined,
      readTimeout: 30_000,
      maxReadBuffer: 1024 * 1024,
      // Having a handler keeps the error out of the log: #abandon passes it on.
      onError: () => {},
    });
    this.#handle = handle;
    handle.closed.cb(() => this.#abandon(handle.error ?? new Error('the broker closed the connection')));
    handle.pushWrite(PROTOCOL_HEADER);
    handle.readEach(frame, (bytes) => {
      try {
        this.parseFrames(bytes);
      } catch (cause) {
        this.#abandon(new Error('the broker sent a bad frame', { cause }));
      }
    });
    return new Promise((resolve, reject) => {
      const opened = (): void => {
        this.#keepAlive(handle);
        resolve(this);
      };
      this.connectPromise = [opened, reject];
    });
  }

  async send(bytes: Uint8Array): Promise<void> {
    if (!this.#handle) throw new Error('connect() must come first');
    if (!this.#handle.pushWrite(bytes)) await this.#handle.drained();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.closed) await this.close();
  }

  protected closeSocket(): void {
    this.#handle?.[Symbol.dispose]();
  }

  /** Each side disconnects after two silent periods. A timer sends heartbeats however long a job waits. */
  #keepAlive(handle: Handle): void {
    const period = this.heartbeat * 1000;
    handle.readTimeout = 2 * period;
    if (period === 0) return;
    const beat = timer(period / 2, () => handle.pushWrite(HEARTBEAT), { interval: period / 2 });
    handle.closed.cb(() => beat.stop());
  }

  /** Fails whatever still waits for the broker. */
  #abandon(error: Error): void {
    this.closed = true;
    this.#handle?.destroy();
    this.connectPromise?.[1](error);
    this.closePromise?.[0]();
    for (const channel of this.channels) channel?.setClosed(error);
  }
}
