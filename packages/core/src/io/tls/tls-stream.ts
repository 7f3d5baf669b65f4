import type { Loop, TlsEvents, TlsHooks, TlsInfo, TlsOptions, TlsSession } from '../../runtime/index.js';
import { AnyEventError, type Bytes, backendOf, EMPTY, Stream, TimeoutWatcher, toBytes } from '../../runtime/index.js';
import { Decryption } from './decryption.js';
import { Encryption } from './encryption.js';
import { tlsFailure } from './failure.js';
import { tlsHooksFor } from './hooks.js';
import { Link } from './link.js';
import { snapshotTlsOptions } from './snapshot.js';

/** Writes stop at this many bytes that wait for the stream below. */
const MAX_QUEUED = 64 * 1024;
const MAX_PIECE = 64 * 1024;
const LARGE_RECORD = 8 * 1024;

export interface LayerOwner {
  /** `info`, `failure` or `stopped` has changed. */
  changed(): void;
  /** The stream below has taken some output. */
  wrote(): void;
}

/**
 * TLS as a layer from one stream to another. The backend's session does the cryptography, and this does the flow
 * control and the endings. After `stop` and the peer's close_notify it passes plain text through.
 */
export class TlsStream extends Stream {
  info: TlsInfo | undefined;
  failure: AnyEventError | undefined;
  /** The peer has sent close_notify. */
  peerClosed = false;
  readonly options: TlsOptions;

  private readonly hooks: TlsHooks;
  private readonly role: 'connect' | 'accept';
  private readonly owner: LayerOwner;
  private readonly decryption = new Decryption();
  private readonly encryption = new Encryption();
  private readonly link: Link;
  private session: TlsSession | undefined;
  private plainInput = false;
  private plainOutput = false;
  private wantsShutdown = false;
  private wantsInput = false;
  private pumping = false;
  private pumpAgain = false;
  private aboutToRun = false;
  private releaseHold: (() => void) | undefined;
  private lingering: { timer: TimeoutWatcher; linger: number } | undefined;

  /** Throws ENOTSUP. */
  constructor(loop: Loop, role: 'connect' | 'accept', options: TlsOptions, owner: LayerOwner) {
    super(loop);
    this.hooks = tlsHooksFor(backendOf(loop), options);
    this.role = role;
    this.options = snapshotTlsOptions(options);
    this.owner = owner;
    this.link = new Link({
      received: (bytes) => {
        this.decryption.add(bytes);
        // This is the loop's call, so the watchers above need not wait for another turn, nor ask for one.
        this.aboutToRun = true;
        this.pump();
        this.aboutToRun = false;
        this.run();
      },
      wrote: () => owner.wrote(),
      progressed: () => this.pump(),
    });
  }

  get kind(): Stream['kind'] {
    return this.link.stream?.kind ?? 'socket';
  }

  override get label(): string {
    return this.link.stream?.label ?? super.label;
  }

  /** Both sides have sent close_notify, and ours has gone to the stream below. */
  get stopped(): boolean {
    return this.plainOutput;
  }

  /** Whether it has the user's bytes, and cannot send them before the connection or the handshake is there. */
  get holdsWrites(): boolean {
    return (!this.link.stream && this.link.queued > 0) || this.encryption.holdsBytes;
  }

  override get sending(): boolean {
    const { encryption, link } = this;
    return encryption.inFlight > 0 || encryption.closeNotify === 'wanted' || link.sending || link.holdsMarked;
  }

  protected override get holdsTaken(): boolean {
    return this.encryption.hasDataInFlight || this.encryption.holdsBytes || this.link.holdsMarked;
  }

  override get borrowing(): boolean {
    return this.plainOutput ? this.sending : this.encryption.inFlight > 0;
  }

  /** Before `attach`: plain text to send ahead of the handshake, and bytes of the handshake that were read already. */
  prepend(unsent: Bytes, unread: Bytes): void {
    this.link.write(unsent);
    this.link.mark();
    this.countTaken();
    this.decryption.add(unread);
  }

  attach(below: Stream): void {
    const stream = below instanceof TlsStream ? below.unwrap(this.decryption) : below;
    this.hostName = stream.hostName;
    this.link.attach(stream);
    // Plain text that is still on its way is this layer's to account for from now on.
    this.countTaken();
    const { role, options } = this;
    const peerName = options.peerName ?? (role === 'connect' ? stream.hostName : undefined);
    try {
      if (role === 'connect' && options.verify !== false && peerName === undefined) {
        throw new Error("there is no name to check the server's certificate against: set peerName");
      }
      this.session = this.hooks.open({ role, options, peerName }, this.sessionEvents());
    } catch (error) {
      this.failTls(error);
    }
    this.pump();
  }

  /** Sends `unsent` and close_notify. Later writes wait for the peer's close_notify, and go out in plain text. */
  stop(unsent: Bytes): void {
    this.encryption.stop(unsent);
    if (unsent.length > 0) this.countTaken();
    this.pump();
  }

  /** Goes on reading after the peer's close_notify. */
  readPlainText(): void {
    this.plainInput = true;
    this.reopenInput();
    this.pump();
  }

  protected get hasRoom(): boolean {
    const accepting = this.plainOutput || (this.info !== undefined && this.encryption.hasRoom);
    return accepting && this.link.queued < MAX_QUEUED;
  }

  protected send(bytes: Uint8Array): number {
    return this.sendBorrowed(new Uint8Array(bytes.subarray(0, MAX_PIECE)));
  }

  protected override sendBorrowed(bytes: Uint8Array): number {
    if (this.plainOutput) {
      this.link.write(bytes);
      this.link.mark();
    } else if (this.session) {
      this.encryption.feed(this.session, bytes as Bytes);
    }
    this.pump();
    return bytes.length;
  }

  protected override sendText(text: string): boolean {
    this.sendBorrowed(toBytes(text));
    return true;
  }

  protected override changed(): void {
    if (!this.aboutToRun) super.changed();
  }

  /** Only a Handle reads this stream, and it reads on. So full records need not be joined, which would cost a copy. */
  protected override takeChunks(chunks: Bytes[]): Bytes {
    return (chunks[0] as Bytes).length >= LARGE_RECORD ? (chunks.shift() as Bytes) : super.takeChunks(chunks);
  }

  protected sendEnd(): void {
    this.wantsShutdown = true;
    this.stop(EMPTY);
  }

  protected override resume(): void {
    this.wantsInput = true;
    this.pump();
  }

  protected release(linger: number): void {
    if (linger > 0 && this.link.stream && this.hasOutput) {
      this.lingering = { timer: new TimeoutWatcher(this.loop, linger, () => this.free(0)).start(), linger };
      this.pump();
    } else {
      this.free(linger);
    }
  }

  private get hasOutput(): boolean {
    return !this.link.writeError && (this.encryption.inFlight > 0 || this.link.queued > 0);
  }

  private sessionEvents(): TlsEvents {
    const event = <Args extends unknown[]>(action: (...args: Args) => unknown) => {
      return (...args: Args): void => {
        action(...args);
        this.pump();
      };
    };
    return {
      secure: event((info) => {
        this.info = info;
        this.owner.changed();
      }),
      cipherText: event((bytes) => this.link.write(bytes)),
      plainText: (bytes) => this.deliver(bytes),
      closeNotify: event(() => {
        if (this.info) this.peerClosed = true;
        else this.failTls('the peer closed the handshake');
      }),
      decrypted: event(() => this.decryption.inFlight--),
      encrypted: event(() => {
        if (this.encryption.hasDataInFlight) this.link.mark();
        this.encryption.inFlight--;
      }),
      failed: event((error) => this.failTls(error)),
    };
  }

  private deliver(bytes: Bytes): void {
    if (!this.receive(bytes)) this.wantsInput = false;
  }

  /** Does whatever has become possible. Every event ends here, and one that arises in here only asks for a repeat. */
  private pump(): void {
    this.pumpAgain = true;
    if (this.pumping) return;
    this.pumping = true;
    while (this.pumpAgain) {
      this.pumpAgain = false;
      if (!this.failure && !this.closed) this.pumpInput();
      if (!this.failure && this.session) this.pumpOutput(this.session);
    }
    this.pumping = false;
    this.link.setReading(this.needsInput);
    if (this.link.writeError && !this.hasInputUnderWay) this.outputFailed(this.link.writeError);
    if (this.lingering && !this.hasOutput) this.free(this.lingering.linger);
    this.updateHold();
    this.changed();
  }

  private outputFailed(error: AnyEventError): void {
    this.endWrites(error);
    if (!this.closed && this.peerMissesRecord) this.breakDown(error);
  }

  /** A peer that misses a handshake's record, or the close_notify of a stop, never goes on. Waiting for it would hang. */
  private get peerMissesRecord(): boolean {
    const { info, link, wantsShutdown } = this;
    if (!info || (this.encryption.closeNotify !== 'no' && !wantsShutdown)) return link.holdsAny;
    // A loss of the user's bytes is reported as that, and leaves the peer's answers to be read.
    if (link.holdsMarked) return false;
    // Since TLS 1.3 a server's last records are only tickets, which a client that has left does not miss.
    if (this.role === 'accept' && info.protocol !== 'TLSv1.2') return false;
    // The last write of a shutdown is its close_notify, and the peer may answer without it.
    return wantsShutdown ? link.holdsEarlierWrite : link.holdsAny;
  }

  /** The account is brought up to date first: bytes that had left before the error are not lost to it. */
  private endWrites(error: AnyEventError): void {
    super.changed();
    this.failWrites(error);
  }

  /** A peer's last words often say why it stopped reading, so they go ahead of the failure of a write. */
  private get hasInputUnderWay(): boolean {
    return !this.closed && (this.decryption.inFlight > 0 || this.link.hasInputWaiting);
  }

  private get needsInput(): boolean {
    if (this.failure || this.closed || (this.peerClosed && !this.plainInput)) return false;
    return (this.wantsInput || !this.info) && (this.peerClosed || this.decryption.wantsBytes);
  }

  private pumpInput(): void {
    const { decryption, session } = this;
    while (session && !this.peerClosed && !this.failure && decryption.feed(session));
    const end = this.link.inputEnd;
    if (this.plainInput) this.deliver(decryption.takeRest());
    else if (this.peerClosed) this.receiveEnd();
    if (!end || this.failure || (this.peerClosed ? !this.plainInput : !decryption.isIdle)) return;
    if (end !== 'eof') this.breakDown(end);
    else if (!this.info) this.failTls('the stream ended during the handshake');
    else if (this.peerClosed || !this.options.requireCloseNotify) this.receiveEnd();
    else this.failTls('expected close_notify (requireCloseNotify), but the stream ended without it');
  }

  private pumpOutput(session: TlsSession): void {
    const { encryption, link } = this;
    if (this.info) encryption.finish(session);
    if (encryption.closeNotify !== 'given' || this.hasOutput) return;
    if (this.wantsShutdown) link.stream?.shutdown();
    if (this.peerClosed && !this.plainOutput) {
      this.plainOutput = true;
      this.owner.changed();
    }
  }

  /** The session's work is outside the loop, and unsent bytes keep the process alive. */
  private updateHold(): void {
    const busy = this.link.isAttached && (this.hasOutput || (this.decryption.inFlight > 0 && !this.closed));
    if (busy) {
      this.releaseHold ??= this.loop.hold();
    } else {
      this.releaseHold?.();
      this.releaseHold = undefined;
    }
  }

  private failTls(cause: unknown): void {
    this.breakDown(tlsFailure(this.label, cause));
  }

  private breakDown(error: AnyEventError): void {
    if (this.failure) return;
    this.failure = error;
    this.endSession();
    this.fail(error);
    this.owner.changed();
  }

  private endSession(): void {
    this.session?.destroy();
    this.session = undefined;
    this.encryption.inFlight = 0;
    this.decryption.inFlight = 0;
  }

  private free(linger: number): void {
    this.lingering?.timer.stop();
    this.lingering = undefined;
    if (this.hasOutput || this.holdsWrites || this.link.writeError) {
      this.endWrites(
        this.link.writeError ?? new AnyEventError('ECANCELED', 'the stream was closed before all was sent'),
      );
    }
    this.endSession();
    this.link.close(linger);
    this.updateHold();
  }

  /** For a new session after this one has stopped: steps aside, so that layers do not pile up. */
  private unwrap(next: Decryption): Stream {
    if (this.hasOutput) return this;
    while (this.unread > 0) next.add(this.read() as Bytes);
    next.add(this.decryption.takeRest());
    const below = this.link.detach() as Stream;
    this.close(0);
    return below;
  }
}
