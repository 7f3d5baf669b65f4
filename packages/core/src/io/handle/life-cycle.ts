// The life cycle of a Handle, as three tables: state → event → next state. A state ignores events that it does not
// list. This file does no I/O: the engine acts on each new state. docs/internals/architecture.md has a diagram.

/** Callbacks run and methods act only in the first two phases. From `lingering` on, users see an ended Handle. */
export type Phase = 'connecting' | 'open' | 'flushing' | 'sending' | 'halfClosing' | 'lingering' | 'ended';

export type PhaseEvent =
  /** The connection has been established. */
  | 'connected'
  /** `retry()` has dropped the connection. */
  | 'retry'
  /** The user has called `close()`, or both directions have ended. */
  | 'close'
  /** The stream has taken the whole write queue. */
  | 'flushed'
  /** Everything that the stream took has been sent. */
  | 'sent'
  /** The Handle was destroyed or detached, had a fatal error, outlived its scope, or has nothing left to wait for. */
  | 'end';

export const PHASES: Table<Phase, PhaseEvent> = {
  connecting: { connected: 'open', close: 'flushing', end: 'ended' },
  open: { retry: 'connecting', close: 'flushing', end: 'ended' },
  // The write queue is written to the stream, once the connection is established.
  flushing: { flushed: 'sending', end: 'ended' },
  // The stream sends the bytes that it took.
  sending: { sent: 'halfClosing', end: 'ended' },
  // The stream sends the half-close, which is a message for TLS and WebSockets.
  halfClosing: { sent: 'lingering', end: 'ended' },
  // Input is discarded until the peer closes. Closing a socket with unread input would reset it and lose writes.
  lingering: { end: 'ended' },
  ended: {},
};

/** The state of the direction to the peer. */
export type Output = 'open' | 'draining' | 'shut';

export const OUTPUT: Table<Output, 'pushShutdown' | 'flushed' | 'retry'> = {
  open: { pushShutdown: 'draining' },
  draining: { flushed: 'shut', retry: 'open' },
  shut: { retry: 'open' },
};

/** The state of the direction from the peer: 'over' once the user is told. Starting or stopping TLS reopens it. */
export type Input = 'open' | 'over';

export const INPUT: Table<Input, 'endReported' | 'reopen'> = {
  open: { endReported: 'over' },
  over: { reopen: 'open' },
};

export function isLive(phase: Phase): boolean {
  return phase === 'open' || phase === 'connecting';
}

/** Returns whether `closed` is ready in this phase. */
export function hasEnded(phase: Phase): boolean {
  return phase === 'lingering' || phase === 'ended';
}

/** Returns whether a Handle must close itself because both directions have ended. No other rule links the tables. */
export function shouldAutoClose(phase: Phase, input: Input, output: Output): boolean {
  return phase === 'open' && input === 'over' && output === 'shut';
}

type Table<State extends string, Event extends string> = Readonly<Record<State, Partial<Record<Event, State>>>>;

/** Returns the state that `event` leads to. */
export function next<State extends string, Event extends string>(
  table: Table<State, Event>,
  state: State,
  event: NoInfer<Event>,
): State {
  return table[state][event] ?? state;
}
