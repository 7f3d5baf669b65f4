// The whole life of a Handle, as three tables: state → event → next state. An event that a state does not list is
// ignored there. Nothing here does any I/O: the engine does what each new state asks for. docs/architecture.md draws it.

/** Callbacks run, and methods act, only in the first two. From `lingering` on, the Handle has ended for its user. */
export type Phase = 'connecting' | 'open' | 'flushing' | 'sending' | 'halfClosing' | 'lingering' | 'ended';

export type PhaseEvent =
  /** The connection is up. */
  | 'connected'
  /** `retry()` has dropped it. */
  | 'retry'
  /** `close()`, or both directions are over. */
  | 'close'
  /** The stream has taken the whole write queue. */
  | 'flushed'
  /** All that the stream took has left the process. */
  | 'sent'
  /** `destroy()`, a fatal error, the end of the scope, or there is nothing left to wait for. */
  | 'end';

export const PHASES: Table<Phase, PhaseEvent> = {
  connecting: { connected: 'open', close: 'flushing', end: 'ended' },
  open: { retry: 'connecting', close: 'flushing', end: 'ended' },
  // The write queue goes to the stream. If the connection is not up yet, that is waited for.
  flushing: { flushed: 'sending', end: 'ended' },
  // The stream passes on what it took.
  sending: { sent: 'halfClosing', end: 'ended' },
  // So does the half-close, which for TLS and WebSockets is a message.
  halfClosing: { sent: 'lingering', end: 'ended' },
  // Input is discarded up to the peer's end. Closing a socket with unread input would reset it, and lose the tail.
  lingering: { end: 'ended' },
  ended: {},
};

/** The direction to the peer. */
export type Output = 'open' | 'draining' | 'shut';

export const OUTPUT: Table<Output, 'pushShutdown' | 'flushed' | 'retry'> = {
  open: { pushShutdown: 'draining' },
  draining: { flushed: 'shut', retry: 'open' },
  shut: { retry: 'open' },
};

/** The direction from the peer. It is over once the user has been told so. TLS can take that back, as it starts or stops. */
export type Input = 'open' | 'over';

export const INPUT: Table<Input, 'endReported' | 'reopen'> = {
  open: { endReported: 'over' },
  over: { reopen: 'open' },
};

export function isLive(phase: Phase): boolean {
  return phase === 'open' || phase === 'connecting';
}

/** Whether `closed` is ready. */
export function hasEnded(phase: Phase): boolean {
  return phase === 'lingering' || phase === 'ended';
}

/** The one rule that joins the tables: with both directions over, a Handle closes itself. */
export function closesItself(phase: Phase, input: Input, output: Output): boolean {
  return phase === 'open' && input === 'over' && output === 'shut';
}

type Table<State extends string, Event extends string> = Readonly<Record<State, Partial<Record<Event, State>>>>;

/** The state that `event` leads to. */
export function next<State extends string, Event extends string>(
  table: Table<State, Event>,
  state: State,
  event: NoInfer<Event>,
): State {
  return table[state][event] ?? state;
}
