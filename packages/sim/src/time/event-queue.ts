/** Something that is to happen at a virtual time. */
export interface ScheduledEvent {
  readonly at: number;
  /** A fault runs first at its instant, even before the turns of busy machines. Faults end before others begin. */
  readonly fault?: 'ends' | 'begins';
  /**
   * Returns true if nothing is due at `at` any more, as after a timer stopped. The event then runs without moving time.
   */
  readonly isObsolete?: () => boolean;
  run(): void;
}

interface Entry {
  readonly event: ScheduledEvent;
  /** The time is copied here because events have many shapes, which makes them slow to read in each comparison. */
  readonly at: number;
  readonly rank: number;
  readonly serial: number;
}

function rankOf({ fault }: ScheduledEvent): number {
  return fault === undefined ? 2 : fault === 'begins' ? 1 : 0;
}

function precedes(a: Entry, b: Entry): boolean {
  return (a.at - b.at || a.rank - b.rank || a.serial - b.serial) < 0;
}

/** A binary heap of events, ordered by time and then by order of insertion. */
export class EventQueue {
  private readonly heap: Entry[] = [];
  private added = 0;

  get first(): ScheduledEvent | undefined {
    return this.heap[0]?.event;
  }

  add(event: ScheduledEvent): void {
    const { heap } = this;
    const entry = { event, at: event.at, rank: rankOf(event), serial: this.added++ };
    let gap = heap.length;
    for (; gap > 0 && precedes(entry, heap[(gap - 1) >> 1] as Entry); gap = (gap - 1) >> 1) {
      heap[gap] = heap[(gap - 1) >> 1] as Entry;
    }
    heap[gap] = entry;
  }

  dropFirst(): void {
    const { heap } = this;
    const last = heap.pop();
    if (!last || heap.length === 0) return;
    let gap = 0;
    for (let child = 1; child < heap.length; child = 2 * gap + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1] as Entry, heap[child] as Entry)) child++;
      if (precedes(last, heap[child] as Entry)) break;
      heap[gap] = heap[child] as Entry;
      gap = child;
    }
    heap[gap] = last;
  }
}
