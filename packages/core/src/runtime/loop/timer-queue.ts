export interface Scheduled {
  /** The timer's index in the queue. */
  slot: number;
  /** Breaks a tie between deadlines. */
  readonly serial: number;
}

/**
 * Timers by deadline: a 4-ary heap, followed in the same arrays by an unsorted tail.
 *
 * Most timers are timeouts, which are stopped or restarted long before they are due. So a new timer joins the tail,
 * where each of those takes constant time, and the tail is sorted into the heap only when some of it may be due.
 */
export class TimerQueue<T extends Scheduled> {
  /** The timers, in no particular order. */
  readonly timers: T[] = [];
  /** The deadline of each of `timers`. V8 stores fractions inline in an array, but allocates one for an object's field. */
  private readonly deadlines: number[] = [];
  private heapSize = 0;
  /** No deadline in the tail is before this. */
  private tailBound = Infinity;

  /** No timer is due before this. It may be early, as a stopped timer can leave its deadline behind. */
  get nextDeadline(): number {
    return this.heapSize > 0 ? Math.min(this.deadlines[0] as number, this.tailBound) : this.tailBound;
  }

  add(timer: T, deadline: number): void {
    timer.slot = this.timers.length;
    this.timers.push(timer);
    this.deadlines.push(deadline);
    if (deadline < this.tailBound) this.tailBound = deadline;
  }

  move(timer: T, deadline: number): void {
    const { slot } = timer;
    if (slot < this.heapSize) {
      this.remove(timer);
      this.add(timer, deadline);
      return;
    }
    this.deadlines[slot] = deadline;
    if (deadline < this.tailBound) this.tailBound = deadline;
  }

  remove(timer: T): void {
    let gap = timer.slot;
    if (gap < this.heapSize) {
      const last = --this.heapSize;
      if (gap < last) this.sift(gap, this.timers[last] as T, this.deadlines[last] as number);
      gap = last;
    }
    const filler = this.timers.pop() as T;
    const deadline = this.deadlines.pop() as number;
    if (gap < this.timers.length) this.place(gap, filler, deadline);
    if (this.timers.length === this.heapSize) this.tailBound = Infinity;
  }

  /** Removes the timers that are due at `now`, and returns them in order. */
  takeDue(now: number): T[] {
    if (this.tailBound <= now) {
      if (this.isBurst(now)) return this.takeAll();
      this.sortTail();
    }
    const due: T[] = [];
    while (this.heapSize > 0 && (this.deadlines[0] as number) <= now) {
      const first = this.timers[0] as T;
      this.remove(first);
      due.push(first);
    }
    return due;
  }

  /** Makes `nextDeadline` exact. */
  sortTail(): void {
    while (this.heapSize < this.timers.length) {
      const slot = this.heapSize++;
      this.sift(slot, this.timers[slot] as T, this.deadlines[slot] as number);
    }
    this.tailBound = Infinity;
  }

  /**
   * Whether all the timers are due and already in order, as many with one delay are. They then need not go through the
   * heap.
   */
  private isBurst(now: number): boolean {
    const { timers, deadlines } = this;
    if (this.heapSize > 0 || (deadlines.at(-1) as number) > now) return false;
    for (let slot = 1; slot < timers.length; slot++) {
      if (!this.precedes(slot - 1, timers[slot] as T, deadlines[slot] as number)) return false;
    }
    return true;
  }

  private takeAll(): T[] {
    this.deadlines.length = 0;
    this.tailBound = Infinity;
    return this.timers.splice(0);
  }

  /** Moves the gap at `slot` up or down the heap until `timer` belongs in it. */
  private sift(slot: number, timer: T, deadline: number): void {
    const { timers, deadlines, heapSize } = this;
    let gap = slot;
    while (gap > 0) {
      const parent = (gap - 1) >> 2;
      if (this.precedes(parent, timer, deadline)) break;
      this.place(gap, timers[parent] as T, deadlines[parent] as number);
      gap = parent;
    }
    for (let first = 4 * gap + 1; gap >= slot && first < heapSize; first = 4 * gap + 1) {
      let best = first;
      for (let child = first + 1; child < first + 4 && child < heapSize; child++) {
        if (this.precedes(child, timers[best] as T, deadlines[best] as number)) best = child;
      }
      if (!this.precedes(best, timer, deadline)) break;
      this.place(gap, timers[best] as T, deadlines[best] as number);
      gap = best;
    }
    this.place(gap, timer, deadline);
  }

  private precedes(slot: number, timer: T, deadline: number): boolean {
    const own = this.deadlines[slot] as number;
    return own < deadline || (own === deadline && (this.timers[slot] as T).serial < timer.serial);
  }

  private place(slot: number, timer: T, deadline: number): void {
    this.timers[slot] = timer;
    this.deadlines[slot] = deadline;
    timer.slot = slot;
  }
}
