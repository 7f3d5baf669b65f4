import type { Stream } from '../../runtime/index.js';
import { AnyEventError, abortOn, asFatal, backendOf, countBytes, FutureImpl, onAbort } from '../../runtime/index.js';
import type { ConnectOptions, ParsedEndpoint } from '../sockets/endpoint.js';
import { pickSocketOptions } from '../sockets/socket-options.js';
import { Coordinator } from './coordinator.js';
import * as lifeCycle from './life-cycle.js';
import { HandleOutcome, LAST_BYTES_TIME } from './outcome.js';
import type { CallOrigin } from './parts/delegate.js';
import { Dialer, type DialerDelegate } from './parts/dialer.js';
import { type CloseDelegate, GracefulClose } from './parts/graceful-close.js';
import { TicketWait } from './parts/ticket-wait.js';

/** The implementation of a Handle. It turns calls and the parts' events into state changes, and acts on each state. */
export class Engine extends Coordinator implements DialerDelegate, CloseDelegate {
  /** Whether the phase is a live one. This is checked for each frame, so `enter` caches it in a field. */
  open = true;
  /** Set while `detach` waits for the connection, the handshake or the queued writes. */
  detachment: { check(): void; fail(error: AnyEventError): void } | undefined = undefined;
  private phase: lifeCycle.Phase = 'connecting';
  private input: lifeCycle.Input = 'open';
  private output: lifeCycle.Output = 'open';
  /** The dialer for the `connect` option, and the `tls` option to apply to each new connection. */
  private dialing: { dialer: Dialer; tls: 'connect' | 'accept' | undefined } | undefined = undefined;
  private closing: GracefulClose | undefined = undefined;
  private ticketWait: TicketWait | undefined = undefined;
  private lazyOutcome: HandleOutcome | undefined = undefined;

  get label(): string {
    return this.transport?.label ?? this.dialing?.dialer.label ?? 'a stream';
  }

  get outcome(): HandleOutcome {
    this.lazyOutcome ??= new HandleOutcome(this.loop, this.handle);
    return this.lazyOutcome;
  }

  get error(): AnyEventError | undefined {
    return this.lazyOutcome?.error;
  }

  get isShutDown(): boolean {
    return this.output !== 'open';
  }

  // Connecting.

  override attach(transport: Stream): void {
    this.move('connected');
    super.attach(transport);
    if (this.output === 'draining' || this.phase === 'flushing' || this.detachment) this.writing.cork();
  }

  override secured(): void {
    super.secured();
    this.detachment?.check();
  }

  connect(endpoint: ParsedEndpoint, options: ConnectOptions, tls: 'connect' | 'accept' | undefined): void {
    this.dialing = { dialer: new Dialer(backendOf(this.loop), endpoint, options, this), tls };
    this.dial();
  }

  connected(stream: Stream, deadline: number): void {
    stream.configure(pickSocketOptions(this.settings));
    this.attach(stream);
    this.tlsControl?.limitHandshake(deadline);
    this.lazyOutcome?.reportNow();
    if (this.open) this.listeners.onConnect?.call(this.loop, this.handle, () => this.retry(stream));
  }

  notConnected(error: AnyEventError): void {
    this.fail(error, 'loop', this.listeners.onConnectError);
  }

  /** Starts TLS for the `tls` option or for `tlsAutostart`, where no Future can receive an error. */
  startTlsOrFail(...request: Parameters<Coordinator['startTls']>): void {
    const result = this.startTls(...request);
    if (result instanceof AnyEventError) this.fail(result, 'method');
  }

  private dial(): void {
    if (this.dialing?.tls) this.startTlsOrFail(this.dialing.tls);
    if (this.open) this.dialing?.dialer.start();
  }

  private retry(stream: Stream): void {
    if (this.transport !== stream || !this.move('retry')) return;
    this.output = lifeCycle.next(lifeCycle.OUTPUT, this.output, 'retry');
    this.input = lifeCycle.next(lifeCycle.INPUT, this.input, 'reopen');
    this.dialing?.dialer.reject(stream);
    this.failFutures(() => new AnyEventError('ECANCELED', `retry() dropped the connection to ${stream.label}`));
    this.release(0);
    this.forgetConnection();
    this.dial();
  }

  // Writing, and the end of each direction.

  write(data: Uint8Array | string): boolean {
    if (!this.open) return false;
    if (this.output === 'open') return this.writing.push(data);
    this.outcome.refusedWrite = true;
    this.fail(new AnyEventError('EPIPE', `cannot write to ${this.label} after pushShutdown()`), 'method');
    return false;
  }

  drained(signal: AbortSignal | undefined): FutureImpl<void> {
    if (signal?.aborted) return FutureImpl.aborted(signal.reason);
    return this.open ? this.writing.drained(signal) : FutureImpl.failed(this.outcome.reason());
  }

  pushShutdown(): void {
    if (!this.open || this.output !== 'open') return;
    this.output = lifeCycle.next(lifeCycle.OUTPUT, this.output, 'pushShutdown');
    if (this.settings.autocork) this.writing.cork();
    else this.writing.flush();
  }

  override progressed(): void {
    super.progressed();
    this.closing?.progressed();
  }

  offered(stream: Stream, origin: CallOrigin): void {
    const { isEmpty } = this.writing;
    if (isEmpty) this.detachment?.check();
    if (this.phase === 'flushing') {
      if (stream.kind === 'socket' || !isEmpty) this.closing?.discardInput(stream, this.reading.input.ended);
      if (isEmpty && this.move('flushed')) this.closing?.awaitSent(stream);
    } else if (this.output === 'draining' && isEmpty && this.open) {
      this.output = lifeCycle.next(lifeCycle.OUTPUT, this.output, 'flushed');
      stream.shutdown();
      if (this.tlsControl?.expectsTickets) this.ticketWait = new TicketWait(this, stream);
      // Both directions may have ended now. The Handle closes itself only from the loop, so a task is scheduled.
      if (origin === 'method') this.writing.cork();
    }
  }

  endDelivered(): void {
    this.input = lifeCycle.next(lifeCycle.INPUT, this.input, 'endReported');
  }

  endReached(hasConsumer: boolean): boolean {
    const { onEof } = this.listeners;
    if (!(onEof || hasConsumer)) return false;
    this.endDelivered();
    if (onEof) onEof.call(this.loop, this.handle);
    else this.autoClose();
    return true;
  }

  reopenInput(): void {
    this.input = lifeCycle.next(lifeCycle.INPUT, this.input, 'reopen');
    this.reading.reopen();
  }

  /** The Handle closes itself only after the queued reads have been answered. */
  roundEnded(): void {
    if (lifeCycle.shouldAutoClose(this.phase, this.input, this.output) && !this.reading.hasRequests) this.autoClose();
  }

  // Graceful close: flushing, sending, halfClosing, lingering.

  close(signal: AbortSignal | undefined): FutureImpl<void> {
    const result = this.outcome.whenClosed((reason) => this.destroy(reason));
    if (!signal?.aborted) this.dispose();
    if (signal && !result.ready) {
      this.outcome.untilSettled(abortOn(signal, result, this.loop, () => this.destroy(signal.reason)));
    }
    return result;
  }

  /** Closes like `close`, but creates no Future. */
  dispose(): void {
    this.outcome.closedByUser = true;
    this.startClosing();
  }

  skipTlsEof(): boolean {
    return this.tlsControl?.skipTlsEof() ?? false;
  }

  sent(loss: AnyEventError | undefined): void {
    const { closing, stream } = this;
    if (!closing || !stream) return;
    if (loss) {
      this.fail(loss, 'method');
    } else if (this.move('sent') === 'halfClosing') {
      stream.shutdown();
      // A stream that transforms, such as a compressor, may not end until its last output is read.
      if (stream.sending) closing.discardInput(stream, this.reading.input.ended);
      closing.awaitSent(stream);
    } else if (this.phase === 'lingering') {
      this.outcome.finish(undefined);
      closing.linger(stream);
    }
  }

  lingerEnded(): void {
    this.end(this.settings.linger);
  }

  stalled(): void {
    if (this.phase === 'halfClosing' || this.phase === 'lingering') {
      this.end(0);
      return;
    }
    const unsent = this.writing.isEmpty ? 'the last bytes' : countBytes(this.writing.unsent);
    const message = `${unsent} could not be sent to ${this.label}: no progress in ${this.settings.linger} ms (linger)`;
    this.fail(new AnyEventError('ETIMEDOUT', message), 'loop');
  }

  private autoClose(): void {
    this.outcome.autoClosed = true;
    this.startClosing();
  }

  private startClosing(): void {
    if (!this.move('close')) return;
    // With nothing to send, neither a connection nor a handshake is worth waiting for.
    if (!this.hasUnsent && (!this.transport || this.tlsControl?.handshaking)) {
      this.end(this.settings.linger);
      return;
    }
    this.closing = new GracefulClose(this);
    this.writing.flush();
  }

  // Immediate close.

  destroyOn(signal: AbortSignal): void {
    if (signal.aborted) this.destroy(signal.reason);
    else this.outcome.untilSettled(onAbort(signal, () => this.destroy(signal.reason)));
  }

  destroy(cause?: unknown): void {
    this.outcome.cancelReport();
    if (this.open) this.outcome.cause = cause;
    this.end(this.settings.linger);
  }

  fail(problem: AnyEventError, origin: CallOrigin, listener = this.listeners.onError): void {
    const { outcome, phase } = this;
    if (lifeCycle.hasEnded(phase)) {
      this.end(0);
      return;
    }
    outcome.error = asFatal(problem);
    this.end(this.settings.linger, () => outcome.report(listener, this.label, !lifeCycle.isLive(phase)));
    if (origin === 'loop') outcome.reportNow();
  }

  /** Ends the Handle with its scope. Futures stay pending, so that no code from that scope continues. */
  abandon(): void {
    this.enter(lifeCycle.next(lifeCycle.PHASES, this.phase, 'end'));
    this.reading.stop();
    this.writing.writeWhatFits();
    this.outcome.abandon(this.hasUnsent ? this.outcome.reason() : undefined);
    this.release(0);
  }

  /** Moves to `ended`, and decides whether writes were lost. `report` runs after Futures fail and before `closed`. */
  private end(linger: number, report?: () => void): void {
    const { phase, outcome, stream } = this;
    if (!this.move('end')) return;
    report?.();
    this.writing.writeWhatFits();
    const failedToSend = outcome.error !== undefined && (phase === 'flushing' || phase === 'sending');
    const lost = this.hasUnsent || failedToSend || outcome.refusedWrite;
    // If writes were dropped anyway, the stream may keep the process alive only briefly.
    this.release(lost ? Math.min(linger, LAST_BYTES_TIME) : linger);
    outcome.finish(lost ? outcome.reason() : stream);
  }

  /** Ends the Handle like `destroy`, but leaves the stream open. The write queue must be empty. */
  endWithoutClosing(): void {
    this.move('end');
    this.stopParts();
    this.transport = undefined;
    this.outcome.finish(undefined);
  }

  protected override stopParts(): void {
    this.dialing?.dialer.stop();
    this.closing?.stop();
    this.ticketWait?.stop();
    super.stopParts();
  }

  protected override failFutures(reason: () => AnyEventError): boolean {
    const { detachment } = this;
    if (!detachment) return super.failFutures(reason);
    super.failFutures(reason);
    detachment.fail(reason());
    return true;
  }

  /** Applies an event. Returns the new phase, or undefined if the current phase ignores the event. */
  private move(event: lifeCycle.PhaseEvent): lifeCycle.Phase | undefined {
    const { phase, open } = this;
    this.enter(lifeCycle.next(lifeCycle.PHASES, phase, event));
    if (open && !this.open) this.stopCallbacks();
    return this.phase === phase ? undefined : this.phase;
  }

  private enter(phase: lifeCycle.Phase): void {
    this.phase = phase;
    this.open = lifeCycle.isLive(phase);
  }

  private stopCallbacks(): void {
    this.reading.stop();
    this.timeouts?.stop();
    if (this.failFutures(() => this.outcome.reason())) this.outcome.received = true;
  }
}
