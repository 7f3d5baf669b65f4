import type {
  Address,
  Loop,
  SocketOptions,
  TlsEvents,
  TlsHooks,
  TlsInfo,
  TlsOptions,
  TlsSession,
} from '../../runtime/index.js';
import { AnyEventError, type Bytes, backendOf, EMPTY, Stream, TimeoutWatcher, toBytes } from '../../runtime/index.js';
import { Decryption } from './decryption.js';
import { Encryption } from './encryption.js';
import { tlsFailure } from './failure.js';
import { tlsHooksFor } from './hooks.js';
import { snapshotTlsOptions } from './snapshot.js';
import { TlsTransport } from './transport.js';

/** The stream stops accepting writes when this many bytes are waiting for the stream below. */
const MAX_QUEUED = 64 * 1024;
const MAX_CHUNK = 64 * 1024;
const LARGE_RECORD = 8 * 1024;

interface TlsStreamOwner {
  /** `info`, `failure` or `stopped` has changed. */
  changed(): void;
  /** The stream below has taken some output. */
  wrote(): void;
}

/**
 * A stream that runs TLS over another stream. The backend's session does the cryptography, and this class does flow
 * control and shutdown. After `stop` and the peer's close_notify, it passes plain text through.
 */
export class TlsStream extends Stream {
  info: TlsInfo | undefined;
  failure: AnyEventError | undefined;
  /** Whether the peer has sent close_notify. */
  peerClosed = false;
  readonly options: TlsOptions;

  private readonly hooks: TlsHooks;
  private readonly role: 'connect' | 'accept';
  private readonly owner: TlsStreamOwner;
  private readonly decryption = new Decryption();
  private readonly encryption = new Encryption();
  private readonly transport: TlsTransport;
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

  /** Throws ENOTSUP if the backend has no TLS, or would ignore an option. */
  constructor(loop: Loop, role: 'connect' | 'accept', options: TlsOptions, owner: TlsStreamOwner) {
    super(loop);
    this.hooks = tlsHooksFor(backendOf(loop), options);
    this.role = role;
    this.options = snapshotTlsOptions(options);
    this.owner = owner;
    this.transport = new TlsTransport({
      received: (bytes) => {
        this.decryption.add(bytes);
        // This call comes from the loop, so this stream's watchers can run now instead of next turn.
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
    return this.transport.stream?.kind ?? 'socket';
  }

  override get label(): string {
    return this.transport.stream?.label ?? super.label;
  }

  override get localAddress(): Address | undefined {
    return this.transport.stream?.localAddress;
  }

  override get remoteAddress(): Address | undefined {
    return this.transport.stream?.remoteAddress;
  }

  override configure(options: SocketOptions): void {
    this.transport.stream?.configure(options);
  }

  /** Whether both sides have sent close_notify, and ours has been written to the stream below. */
  get stopped(): boolean {
    return this.plainOutput;
  }

  /** Whether some of the user's bytes are waiting for the connection or the handshake. */
  get holdsWrites(): boolean {
    return (!this.transport.stream && this.transport.queued > 0) || this.encryption.holdsBytes;
  }

  override get sending(): boolean {
    const { encryption, transport } = this;
    return (
      encryption.inFlight > 0 || encryption.closeNotify === 'wanted' || transport.sending || transport.holdsUserData
    );
  }

  protected override get holdsTaken(): boolean {
    return this.encryption.hasDataInFlight || this.encryption.holdsBytes || this.transport.holdsUserData;
  }

  override get borrowing(): boolean {
    return this.plainOutput ? this.sending : this.encryption.inFlight > 0;
  }

  /** Sets the plain text to send first, and the handshake bytes that were already read. It precedes `attach`. */
  prepend(unsent: Bytes, unread: Bytes): void {
    this.transport.write(unsent);
    this.transport.markUserData();
    this.countTaken();
    this.decryption.add(unread);
  }

  attach(below: Stream): void {
    const stream = below instanceof TlsStream ? below.unwrap(this.decryption) : below;
    this.hostName = stream.hostName;
    this.transport.attach(stream);
    // From now on, this stream tracks the delivery of any plain text that is still being sent.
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

  /** Sends `unsent` and close_notify. Later writes wait for the peer's close_notify, and are sent in plain text. */
  stop(unsent: Bytes): void {
    this.encryption.stop(unsent);
    if (unsent.length > 0) this.countTaken();
    this.pump();
  }

  /** Continues reading after the peer's close_notify. */
  readPlainText(): void {
    this.plainInput = true;
    this.reopenInput();
    this.pump();
  }

  protected get hasRoom(): boolean {
    const accepting = this.plainOutput || (this.info !== undefined && this.encryption.hasRoom);
    return accepting && this.transport.queued < MAX_QUEUED;
  }

  protected send(bytes: Uint8Array): number {
    return this.sendBorrowed(new Uint8Array(bytes.subarray(0, MAX_CHUNK)));
  }

  protected override sendBorrowed(bytes: Uint8Array): number {
    if (this.plainOutput) {
      this.transport.write(bytes);
      this.transport.markUserData();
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

  /** Returns large records unjoined, which saves a copy. The stream stays ready while it holds more. */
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
    if (linger > 0 && this.transport.stream && this.hasOutput) {
      this.lingering = { timer: new TimeoutWatcher(this.loop, linger, () => this.free(0)).start(), linger };
      this.pump();
    } else {
      this.free(linger);
    }
  }

  private get hasOutput(): boolean {
    return !this.transport.writeError && (this.encryption.inFlight > 0 || this.transport.queued > 0);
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
      cipherText: event((bytes) => this.transport.write(bytes)),
      plainText: (bytes) => this.deliver(bytes),
      closeNotify: event(() => {
        if (this.info) this.peerClosed = true;
        else this.failTls('the peer closed the handshake');
      }),
      decrypted: event(() => this.decryption.inFlight--),
      encrypted: event(() => {
        if (this.encryption.hasDataInFlight) this.transport.markUserData();
        this.encryption.inFlight--;
      }),
      failed: event((error) => this.failTls(error)),
    };
  }

  private deliver(bytes: Bytes): void {
    if (!this.receive(bytes)) this.wantsInput = false;
  }

  /** Makes all possible progress. Every event calls this method, and a nested call only requests another round. */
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
    this.transport.setReading(this.needsInput);
    if (this.transport.writeError && !this.hasInputUnderWay) this.outputFailed(this.transport.writeError);
    if (this.lingering && !this.hasOutput) this.free(this.lingering.linger);
    this.updateHold();
    this.changed();
  }

  private outputFailed(error: AnyEventError): void {
    this.endWrites(error);
    if (!this.closed && this.peerMissesRecord) this.failSession(error);
  }

  /** Whether a handshake record or the close_notify of `stop` was lost. The peer would then never stop waiting for it. */
  private get peerMissesRecord(): boolean {
    const { info, transport, wantsShutdown } = this;
    if (!info || (this.encryption.closeNotify !== 'no' && !wantsShutdown)) return transport.holdsAny;
    // Lost user bytes are reported as a write error, and the peer's replies can still be read.
    if (transport.holdsUserData) return false;
    // Since TLS 1.3, a server's last handshake records are only session tickets, which the client does not need.
    if (this.role === 'accept' && info.protocol !== 'TLSv1.2') return false;
    // The last write of a shutdown is its close_notify, and the peer may answer without it.
    return wantsShutdown ? transport.holdsEarlierWrite : transport.holdsAny;
  }

  /** Updates the delivery state before failing, so that bytes that were sent before the error do not count as lost. */
  private endWrites(error: AnyEventError): void {
    super.changed();
    this.failWrites(error);
  }

  /** The peer's final input often explains why it stopped reading, so that input is delivered before a write error. */
  private get hasInputUnderWay(): boolean {
    return !this.closed && (this.decryption.inFlight > 0 || this.transport.hasInputWaiting);
  }

  private get needsInput(): boolean {
    if (this.failure || this.closed || (this.peerClosed && !this.plainInput)) return false;
    return (this.wantsInput || !this.info) && (this.peerClosed || this.decryption.wantsBytes);
  }

  private pumpInput(): void {
    const { decryption, session } = this;
    while (session && !this.peerClosed && !this.failure && decryption.feed(session));
    const end = this.transport.inputEnd;
    if (this.plainInput) this.deliver(decryption.takeRest());
    else if (this.peerClosed) this.receiveEnd();
    if (!end || this.failure || (this.peerClosed ? !this.plainInput : !decryption.isIdle)) return;
    if (end !== 'eof') this.failSession(end);
    else if (!this.info) this.failTls('the stream ended during the handshake');
    else if (this.peerClosed || !this.options.requireCloseNotify) this.receiveEnd();
    else this.failTls('expected close_notify (requireCloseNotify), but the stream ended without it');
  }

  private pumpOutput(session: TlsSession): void {
    const { encryption, transport } = this;
    if (this.info) encryption.finish(session);
    if (encryption.closeNotify !== 'given' || this.hasOutput) return;
    if (this.wantsShutdown) transport.shutdown();
    if (this.peerClosed && !this.plainOutput) {
      this.plainOutput = true;
      this.owner.changed();
    }
  }

  /** Keeps the process alive while there are unsent bytes, or while the session works outside the loop. */
  private updateHold(): void {
    const busy = this.transport.isAttached && (this.hasOutput || (this.decryption.inFlight > 0 && !this.closed));
    if (busy) {
      this.releaseHold ??= this.loop.hold();
    } else {
      this.releaseHold?.();
      this.releaseHold = undefined;
    }
  }

  private failTls(cause: unknown): void {
    this.failSession(tlsFailure(this.label, cause));
  }

  private failSession(error: AnyEventError): void {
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
    if (this.hasOutput || this.holdsWrites || this.transport.writeError) {
      this.endWrites(
        this.transport.writeError ?? new AnyEventError('ECANCELED', 'the stream was closed before all was sent'),
      );
    }
    this.endSession();
    this.transport.close(linger);
    this.updateHold();
  }

  /** Returns the stream below for a new session after this one has stopped, so that layers do not accumulate. */
  private unwrap(next: Decryption): Stream {
    // A detached stream may still be running its session, and the new one then runs inside it.
    if (this.hasOutput || !this.plainInput || this.encryption.closeNotify === 'no') return this;
    while (this.unread > 0) next.add(this.read() as Bytes);
    next.add(this.decryption.takeRest());
    const below = this.transport.detach() as Stream;
    this.close(0);
    return below;
  }
}
