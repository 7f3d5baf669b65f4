import type { Stream } from '../../runtime/index.js';
import { AnyEventError, abortOn, backendOf, countBytes, FutureImpl, onAbort } from '../../runtime/index.js';
import type { ConnectOptions, ParsedEndpoint } from '../sockets/endpoint.js';
import { pickSocketOptions } from '../sockets/socket-options.js';
import * as life from './life-cycle.js';
import { LAST_BYTES_TIME, Outcome } from './outcome.js';
import { type CloseReports, Closing } from './parts/closing.js';
import { Connecting, type ConnectReports } from './parts/connecting.js';
import type { Origin } from './parts/reports.js';
import { Wiring } from './wiring.js';

/** What is behind a Handle. It turns calls and reports into events of the life cycle, and does what each state asks. */
export class Engine extends Wiring implements ConnectReports, CloseReports {
  /** Whether the phase is a live one. It is asked for each frame, so `enter` keeps it in a field. */
  open = true;
  private phase: life.Phase = 'connecting';
  private input: life.Input = 'open';
  private output: life.Output = 'open';
  /** The `connect` option, and the `tls` option that goes with it for each new connection. */
  private dialling: { connecting: Connecting; tls: 'connect' | 'accept' | undefined } | undefined = undefined;
  private closing: Closing | undefined = undefined;
  private ending: Outcome | undefined = undefined;

  get label(): string {
    return this.transport?.label ?? this.dialling?.connecting.label ?? 'a stream';
  }

  get outcome(): Outcome {
    this.ending ??= new Outcome(this.loop, this.handle);
    return this.ending;
  }

  get error(): AnyEventError | undefined {
    return this.ending?.error;
  }

  get isShutDown(): boolean {
    return this.output !== 'open';
  }

  // Connecting.

  override attach(transport: Stream): void {
    this.move('connected');
    super.attach(transport);
    if (this.output === 'draining' || this.phase === 'flushing') this.writing.cork();
  }

  connect(endpoint: ParsedEndpoint, options: ConnectOptions, tls: 'connect' | 'accept' | undefined): void {
    this.dialling = { connecting: new Connecting(backendOf(this.loop), endpoint, options, this), tls };
    this.dial();
  }

  connected(stream: Stream, deadline: number): void {
    stream.configure(pickSocketOptions(this.settings));
    this.attach(stream);
    this.securing?.limitHandshake(deadline);
    this.ending?.reportNow();
    if (this.open) this.listeners.onConnect?.call(this.loop, this.handle, () => this.retry(stream));
  }

  notConnected(error: AnyEventError): void {
    this.fail(error, 'loop', this.listeners.onConnectError);
  }

  /** For TLS that was asked for by an option or a queued read, where no Future waits for it. */
  startTlsOrFail(...request: Parameters<Wiring['startTls']>): void {
    const result = this.startTls(...request);
    if (result instanceof AnyEventError) this.fail(result, 'method');
  }

  private dial(): void {
    if (this.dialling?.tls) this.startTlsOrFail(this.dialling.tls);
    if (this.open) this.dialling?.connecting.start();
  }

  private retry(stream: Stream): void {
    if (this.transport !== stream || !this.move('retry')) return;
    this.output = life.next(life.OUTPUT, this.output, 'retry');
    this.input = life.next(life.INPUT, this.input, 'reopen');
    this.dialling?.connecting.reject(stream);
    this.failFutures(() => new AnyEventError('ECANCELED', `retry() dropped the connection to ${stream.label}`));
    this.release(0);
    this.forgetConnection();
    this.dial();
  }

  // The two directions.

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
    this.output = life.next(life.OUTPUT, this.output, 'pushShutdown');
    if (this.settings.autocork) this.writing.cork();
    else this.writing.flush();
  }

  override progressed(): void {
    super.progressed();
    this.closing?.progressed();
  }

  offered(stream: Stream, origin: Origin): void {
    const { isEmpty } = this.writing;
    if (this.phase === 'flushing') {
      if (stream.kind === 'socket' || !isEmpty) this.closing?.discardInput(stream, this.reading.input.ended);
      if (isEmpty && this.move('flushed')) this.closing?.awaitSent(stream);
    } else if (this.output === 'draining' && isEmpty && this.open) {
      this.output = life.next(life.OUTPUT, this.output, 'flushed');
      stream.shutdown();
      // Both directions may be over now. The Handle closes itself only from the loop, so ask for a pass.
      if (origin === 'method') this.writing.cork();
    }
  }

  endDelivered(): void {
    this.input = life.next(life.INPUT, this.input, 'endReported');
  }

  endReached(hasStanding: boolean): boolean {
    const { onEof } = this.listeners;
    if (!(onEof || hasStanding)) return false;
    this.endDelivered();
    if (onEof) onEof.call(this.loop, this.handle);
    else this.closeItself();
    return true;
  }

  reopenInput(): void {
    this.input = life.next(life.INPUT, this.input, 'reopen');
    this.reading.reopen();
  }

  /** Reads that are queued get their answer first. */
  passEnded(): void {
    if (life.closesItself(this.phase, this.input, this.output) && !this.reading.hasRequests) this.closeItself();
  }

  // The graceful end: flushing, sending, halfClosing, lingering.

  close(signal: AbortSignal | undefined): FutureImpl<void> {
    const result = this.outcome.whenClosed((reason) => this.destroy(reason));
    if (!signal?.aborted) this.dismiss();
    if (signal && !result.ready) {
      this.outcome.untilSettled(abortOn(signal, result, this.loop, () => this.destroy(signal.reason)));
    }
    return result;
  }

  /** `close` for a caller that wants no Future. */
  dismiss(): void {
    this.outcome.dismissed = true;
    this.startClosing();
  }

  skipsEnd(): boolean {
    return this.securing?.skipsEnd() ?? false;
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

  lingered(): void {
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

  private closeItself(): void {
    this.outcome.byItself = true;
    this.startClosing();
  }

  private startClosing(): void {
    if (!this.move('close')) return;
    // With nothing to send, neither a connection nor a handshake is worth waiting for.
    if (!this.hasUnsent && (!this.transport || this.securing?.handshaking)) {
      this.end(this.settings.linger);
      return;
    }
    this.closing = new Closing(this);
    this.closing.awaitProgress();
    this.writing.flush();
  }

  // The abrupt ends.

  destroyOn(signal: AbortSignal): void {
    if (signal.aborted) this.destroy(signal.reason);
    else this.outcome.untilSettled(onAbort(signal, () => this.destroy(signal.reason)));
  }

  destroy(cause?: unknown): void {
    this.outcome.silence();
    if (this.open) this.outcome.cause = cause;
    this.end(this.settings.linger);
  }

  fail(problem: AnyEventError, origin: Origin, listener = this.listeners.onError): void {
    const { outcome, phase } = this;
    if (life.hasEnded(phase)) {
      this.end(0);
      return;
    }
    outcome.setError(problem);
    this.end(this.settings.linger, () => outcome.report(listener, this.label, !life.isLive(phase)));
    if (origin === 'loop') outcome.reportNow();
  }

  /** Futures stay pending, so that no code of the scope that is over goes on. */
  abandon(): void {
    this.enter(life.next(life.PHASES, this.phase, 'end'));
    this.reading.stop();
    this.writing.writeWhatFits();
    this.outcome.abandon(this.hasUnsent ? this.outcome.reason() : undefined);
    this.release(0);
  }

  /** The way to `ended`. It settles whether writes were lost. `report` comes after the Futures and before `closed`. */
  private end(linger: number, report?: () => void): void {
    const { phase, outcome, stream } = this;
    if (!this.move('end')) return;
    report?.();
    this.writing.writeWhatFits();
    const failedToSend = outcome.error !== undefined && (phase === 'flushing' || phase === 'sending');
    const lost = this.hasUnsent || failedToSend || outcome.refusedWrite;
    // A stream whose tail was dropped anyway is not worth keeping the process alive for.
    this.release(lost ? Math.min(linger, LAST_BYTES_TIME) : linger);
    outcome.finish(lost ? outcome.reason() : stream);
  }

  protected override release(linger: number): void {
    this.dialling?.connecting.stop();
    this.closing?.stop();
    super.release(linger);
  }

  /** Returns the new phase, or undefined if the event means nothing now. */
  private move(event: life.PhaseEvent): life.Phase | undefined {
    const { phase, open } = this;
    this.enter(life.next(life.PHASES, phase, event));
    if (open && !this.open) this.stopCallbacks();
    return this.phase === phase ? undefined : this.phase;
  }

  private enter(phase: life.Phase): void {
    this.phase = phase;
    this.open = life.isLive(phase);
  }

  private stopCallbacks(): void {
    this.reading.stop();
    this.timeouts?.stop();
    if (this.failFutures(() => this.outcome.reason())) this.outcome.received = true;
  }
}
