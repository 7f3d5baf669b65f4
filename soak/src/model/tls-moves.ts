// Starting and stopping TLS in the middle of a stream. Both sides have to agree, so these moves take several steps.
import assert from 'node:assert/strict';
import type { Game, Party } from './party.js';

/** `whenPlain` runs as soon as this party is back in plain text, which the other may not know yet. */
export function stopTls(party: Party, whenPlain: () => void): void {
  const { handle, game } = party;
  if (!handle.tls || party.shutDown || party.input.endSeen || game.stoppingTls || game.upgrade) return;
  const stop = (each: Party): void => {
    const stopped = each.method(() => each.handle.stopTls());
    game.stoppingTls = [...(game.stoppingTls ?? []), stopped];
    each.track('stopTls', stopped);
    if (each === party) stopped.cb(whenPlain);
  };
  const peer = game.other(party);
  peer.act(() => {
    peer.handle.onStopTls = peer.callback('onStopTls', () => stop(peer));
  });
  game.seen.add('returns to plain text');
  game.tlsOn = false;
  stop(party);
}

/**
 * As in STARTTLS: the asker writes one last frame and falls silent. Once the other side has read it, that side accepts.
 * Once the asker has read all that came before then, it connects. Returns whether that last frame is now due.
 */
export function mayAskForTls(party: Party): boolean {
  const { game } = party;
  const sides = [party, game.other(party)];
  // The other side's own `stopTls` need not be ready: the plain text that it is about to read shows that TLS is over.
  const stopped = !game.stoppingTls || (game.stoppingTls.length === 2 && party.handle.tls === undefined);
  return game.hasTls && !game.tlsOn && !game.upgrade && stopped && sides.every(isAtKnownFrame);
}

/** Takes the next step, if it is this party's and is due. */
export function advanceUpgrade(party: Party): void {
  const { game, input, output } = party;
  const { upgrade } = game;
  if (!upgrade || party.ended || party.shutDown || input.endSeen) return;
  if (party === upgrade.asker) {
    if (input.consumed !== upgrade.plainFrames) return;
    game.seen.add(game.stoppingTls ? 'second TLS sessions' : 'upgrades to TLS');
    Object.assign(game, { upgrade: undefined, stoppingTls: undefined, tlsOn: true } satisfies Partial<Game>);
    start(party, 'connect');
  } else if (upgrade.plainFrames === undefined && input.consumed === input.sent.length) {
    upgrade.plainFrames = output.sent.length;
    start(party, 'accept');
  }
}

function start(party: Party, role: 'connect' | 'accept'): void {
  party.handle.onStopTls = undefined;
  const started = party.method(() => party.handle.startTls(role));
  assert(!started.ready || party.handle.destroyed, 'startTls was refused');
  party.track('startTls', started);
}

/** The model cannot see a discarded frame go, nor the line end that follows a JSON text. */
function isAtKnownFrame(party: Party | undefined): boolean {
  if (!party || party.ended || party.shutDown) return false;
  return party.input.format.name !== 'json' && !party.input.queue.some((read) => read.discards);
}
