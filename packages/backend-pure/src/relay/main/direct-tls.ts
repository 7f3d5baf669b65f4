import type { DirectHook } from '@anyevent/backend-node/internal';
import { type AnyEventError, type Bytes, type TlsInfo, toAnyEventError } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import type { DirectTlsRequest } from '../protocol.js';
import type { MainEndpoint } from './relay.js';
import { RelayStream } from './stream.js';
import { shareOptions } from './tls.js';

type TlsRequest = Parameters<DirectHook>[0];
type DirectTlsEvents = Parameters<DirectHook>[1];

/** Runs TLS on a socket in the relay thread, so that only plain text crosses between the threads. */
export const directTls: DirectHook = (request, events) => {
  const { stream } = request;
  return stream instanceof RelayStream && stream.canDetachSocket
    ? new DirectTlsStream(stream, request, events)
    : undefined;
};

/** This stream takes over the TCP stream's id. It sends no credit or output until the peer is accepted. */
class DirectTlsStream extends RelayStream {
  private readonly tcpStream: RelayStream;
  private stage: 'handshake' | 'verifying' | 'open' = 'handshake';
  /** True from `shutdown` until close_notify has been sent or has failed. */
  private isEnding = false;
  private endHold: (() => void) | undefined = undefined;

  constructor(tcpStream: RelayStream, request: TlsRequest, events: DirectTlsEvents) {
    super(tcpStream.loop, tcpStream.relay, { ...tcpStream.info, suitsDirectTls: false });
    this.tcpStream = tcpStream;
    const { relay, info } = this;
    const plain = relay.endpoints.get(info.id) as MainEndpoint;
    const failed = (error: AnyEventError): void => {
      plain.lost?.(error);
      this.ended();
      if (this.stage === 'handshake') events.failed(error);
    };
    const secured: MainEndpoint = {
      ...plain,
      secure: (agreed) => this.verifyPeer(agreed, events),
      shutdownSent: () => this.ended(),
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
      relay.start('tls.direct', { stream: info.id, role, peerName, tlsOptions, unread } satisfies DirectTlsRequest);
    };
    if (tcpStream.detachSocket(this, early)) {
      start();
      return;
    }
    // Input that the thread has read ahead belongs to the handshake. TLS will detect an end or an error again.
    const ignore = (): void => {};
    const data = (bytes: Bytes): void => void early.push(bytes);
    relay.endpoints.set(info.id, { ...secured, data, end: ignore, readFailed: ignore, quiesced: start });
    relay.send(info.id, 'quiesce', undefined);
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
    this.tcpStream.close(linger);
  }

  private verifyPeer(info: TlsInfo, events: DirectTlsEvents): void {
    if (this.closed) return;
    this.stage = 'verifying';
    events.secure(info, {
      resolve: () => this.acceptPeer(),
      reject: (error) => {
        this.fail(error);
        this.ended();
      },
    });
  }

  private acceptPeer(): void {
    if (this.closed) return;
    this.stage = 'open';
    this.resume();
    if (this.isEnding) this.sendCloseNotify();
    this.changed();
  }

  private sendCloseNotify(): void {
    this.endHold = this.loop.hold();
    this.relay.send(this.info.id, 'shutdownTls', undefined);
  }

  private ended(): void {
    this.isEnding = false;
    this.endHold?.();
    this.settle(0);
  }
}
