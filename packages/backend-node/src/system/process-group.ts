import { log } from '@anyevent/core/backend';
import { realTimers } from '../host/timers.js';

const FIRST_PAUSE = 10;
const LONGEST_PAUSE = 1000;

/**
 * The process group that a child leads. It can outlive the child, and once it is empty the system may give its number
 * to a stranger. No event tells when that is, so after the child's exit it is polled.
 */
export class ProcessGroup {
  private readonly id: number;
  private readonly onEnd: (() => void) | undefined;
  private leaderExited = false;
  private ended = false;
  private cancelPoll: (() => void) | undefined;

  constructor(id: number, onEnd: (() => void) | undefined) {
    this.id = id;
    this.onEnd = onEnd;
  }

  kill(signal: NodeJS.Signals): void {
    if (this.leaderExited) this.watch(FIRST_PAUSE);
    if (this.ended) return;
    const code = sendSignal(-this.id, signal);
    if (code && code !== 'ESRCH') log.warn(`process group ${this.id} could not be signalled: ${code}`);
  }

  leaderHasExited(): void {
    this.leaderExited = true;
    this.watch(FIRST_PAUSE);
  }

  private watch(pause: number): void {
    if (this.ended) return;
    this.cancelPoll?.();
    // The leader's number is not given out while its group has members, so a process that has it now is a stranger.
    this.ended = !exists(-this.id) || exists(this.id);
    if (this.ended) this.onEnd?.();
    else this.cancelPoll = realTimers.after(pause, () => this.watch(Math.min(2 * pause, LONGEST_PAUSE)));
  }
}

function exists(target: number): boolean {
  return sendSignal(target, 0) !== 'ESRCH';
}

/** Gives the code of the failure, if there is one. */
export function sendSignal(target: number, signal: NodeJS.Signals | 0): string | undefined {
  try {
    process.kill(target, signal);
    return undefined;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code;
  }
}
