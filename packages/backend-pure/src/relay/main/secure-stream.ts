import type { DirectHook } from '@anyevent/backend-node/internal';
import { type AnyEventError, type Bytes, type TlsInfo, toAnyEventError } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import type { SecureRequest } from '../protocol.js';
import type { Remote } from './relay.js';
import { RelayStream } from './stream.js';
import { shareOptions } from './tls.js';

type Request = Parameters<DirectHook>[0];
type Events = Parameters<DirectHook>[1];

/** Has the relay thread run TLS on one of its sockets, so that only plain text crosses between the threads. */
export const directTls: DirectHook = (request, events) => {
  const { stream } = request;
  return stream instanceof RelayStream && stream.canSurrender ? new SecureStream(stream, request, events) : undefined;
};

/** It takes over the id of the stream below. It neither gives credit nor writes until the peer has passed. */
class SecureStream extends RelayStream {
  private readonly below: RelayStream;
  private stage: 'handshake' | 'verdict' | 'open' = 'handshake';
  /** From `shutdown` until close_notify has left, or never will. */
  private isEnding = false;
  private endHold: (() => void) | undefined = undefined;

  constructor(below: RelayStream, request: Request, events: Events) {
    super(below.loop, below.relay, { ...below.info, suitsDirectTls: false });
    this.below = below;
    const { relay, info } = this;
    const plain = relay.endpoints.get(info.id) as Remote;
    const failed = (error: AnyEventError): void => {
      plain.lost?.(error);
      this.ended();
      if (this.stage === 'handshake') events.failed(error);
    };
    const secured: Remote = {
      ...plain,
      secure: (agreed) => this.judge(agreed, events),
      parted: () => this.ended(),
      failed: (error) => failed(toAnyEventError(unpackError(error))),
      lost: failed,
    };
    const early: Bytes[] = [request.unread];
    const start = (): void => {
      if (this.closed) return;
      const { role, peerName, options } = request;
      const unread = new Uint8Array(Buffer.concat(early.splice(0)));
      const tlsOptions = shareOptions(relay, options);
      relay.endpoints.set(info.id, secured);
      relay.start('tls.direct', { stream: info.id, role, peerName, tlsOptions, unread } satisfies SecureRequest);
    };
    if (below.surrender(this, early)) {
      start();
      return;
    }
    // What the thread has read ahead belongs to the handshake. It will find an end or an error again by itself.
    const ignore = (): void => {};
    const data = (bytes: Bytes): void => void early.push(bytes);
    relay.endpoints.set(info.id, { ...secured, data, end: ignore, readFailed: ignore, recalled: start });
    relay.send(info.id, 'recall', undefined);
  }

  override get sending(): boolean {
    return super.sending || this.isEnding;
  }

  /** A close_notify that cannot be sent loses none of the bytes before it. */
  protected override get holdsTaken(): boolean {
    return super.sending;
  }

  protected override get hasRoom(): boolean {
    return this.stage === 'open' && super.hasRoom;
  }

  protected override resume(): void {
    if (this.stage === 'open') super.resume();
  }

  protected override sendEnd(): void {
    this.isEnding = true;
    if (this.stage === 'open') this.sendCloseNotify();
  }

  protected override release(linger: number): void {
    if (this.stage !== 'open') this.isEnding = false;
    super.release(linger);
    this.below.close(linger);
  }

  private judge(info: TlsInfo, events: Events): void {
    if (this.closed) return;
    this.stage = 'verdict';
    events.secure(info, {
      resolve: () => this.admit(),
      reject: (error) => {
        this.fail(error);
        this.ended();
      },
    });
  }

  private admit(): void {
    if (this.closed) return;
    this.stage = 'open';
    this.resume();
    if (this.isEnding) this.sendCloseNotify();
    this.changed();
  }

  private sendCloseNotify(): void {
    this.endHold = this.loop.hold();
    this.relay.send(this.info.id, 'part', undefined);
  }

  private ended(): void {
    this.isEnding = false;
    this.endHold?.();
    this.settle(0);
  }
}
