// Starting and stopping TLS in the middle of a stream. Both sides have to agree, so these actions take several steps.
import assert from 'node:assert/strict';
import type { ModelledHandle, SharedRun } from './modelled-handle.js';

/** `whenPlain` runs as soon as this party is back in plain text, which the other may not know yet. */
export function stopTls(party: ModelledHandle, whenPlain: () => void): void {
  const { handle, run } = party;
  if (!handle.tls || party.shutDown || party.input.endSeen || run.stoppingTls || run.upgrade) return;
  const stop = (each: ModelledHandle): void => {
    const stopped = each.method(() => each.handle.stopTls());
    run.stoppingTls = [...(run.stoppingTls ?? []), stopped];
    each.track('stopTls', stopped);
    if (each === party) stopped.cb(whenPlain);
  };
  const peer = run.other(party);
  peer.act(() => {
    peer.handle.onStopTls = peer.callback('onStopTls', () => stop(peer));
  });
  run.seen.add('returns to plain text');
  run.tlsOn = false;
  stop(party);
}

/**
 * As in STARTTLS, the initiator writes one last frame and stops. The other side accepts once it has read that frame.
 * The initiator connects once it has read all earlier frames. Returns whether that last frame is now due.
 */
export function mayAskForTls(party: ModelledHandle): boolean {
  const { run } = party;
  const sides = [party, run.other(party)];
  // The other side's own `stopTls` need not be ready: the plain text that it is about to read shows that TLS is over.
  const stopped = !run.stoppingTls || (run.stoppingTls.length === 2 && party.handle.tls === undefined);
  return run.hasTls && !run.tlsOn && !run.upgrade && stopped && sides.every(isAtKnownFrame);
}

/** Takes the next step, if it is this party's and is due. */
export function advanceUpgrade(party: ModelledHandle): void {
  const { run, input, output } = party;
  const { upgrade } = run;
  if (!upgrade || party.ended || party.shutDown || input.endSeen) return;
  if (party === upgrade.initiator) {
    if (input.consumed !== upgrade.plainFrames) return;
    run.seen.add(run.stoppingTls ? 'second TLS sessions' : 'upgrades to TLS');
    Object.assign(run, { upgrade: undefined, stoppingTls: undefined, tlsOn: true } satisfies Partial<SharedRun>);
    start(party, 'connect');
  } else if (upgrade.plainFrames === undefined && input.consumed === input.sent.length) {
    upgrade.plainFrames = output.sent.length;
    start(party, 'accept');
  }
}

function start(party: ModelledHandle, role: 'connect' | 'accept'): void {
  party.handle.onStopTls = undefined;
  const started = party.method(() => party.handle.startTls(role));
  assert(!started.ready || party.handle.destroyed, 'startTls was refused');
  party.track('startTls', started);
}

/** The model cannot see a discarded frame go, nor the line end that follows a JSON text. */
function isAtKnownFrame(party: ModelledHandle | undefined): boolean {
  if (!party || party.ended || party.shutDown) return false;
  return party.input.format.name !== 'json' && !party.input.queue.some((read) => read.discards);
}
