import { log } from '@anyevent/core/backend';
import { realTimers } from '../host/timers.js';

const FIRST_DELAY = 10;
const MAX_DELAY = 1000;

/**
 * The process group that a child leads. The group can outlive the child, and the system may reuse its id once it is
 * empty. No event reports that, so the group is polled after the child exits.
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
    if (this.leaderExited) this.watch(FIRST_DELAY);
    if (this.ended) return;
    const code = sendSignal(-this.id, signal);
    if (code && code !== 'ESRCH') log.warn(`process group ${this.id} could not be signalled: ${code}`);
  }

  leaderHasExited(): void {
    this.leaderExited = true;
    this.watch(FIRST_DELAY);
  }

  private watch(delay: number): void {
    if (this.ended) return;
    this.cancelPoll?.();
    // The leader's pid is not reused while its group has members, so a process with that pid means the group has ended.
    this.ended = !exists(-this.id) || exists(this.id);
    if (this.ended) this.onEnd?.();
    else this.cancelPoll = realTimers.after(delay, () => this.watch(Math.min(2 * delay, MAX_DELAY)));
  }
}

function exists(target: number): boolean {
  return sendSignal(target, 0) !== 'ESRCH';
}

/** Returns the error code if the signal could not be sent. */
export function sendSignal(target: number, signal: NodeJS.Signals | 0): string | undefined {
  try {
    process.kill(target, signal);
    return undefined;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code;
  }
}
