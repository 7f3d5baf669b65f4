import assert from 'node:assert/strict';

/** The bookkeeping of one run: every item and error that goes in must come out exactly once. */
export class Ledger {
  /** Items that a channel accepted, and lines that were written. */
  private readonly given = new Set<string>();
  private readonly taken = new Set<string>();
  private readonly errors = new Map<string, { seen: boolean }>();
  /** How often each `finally` has run. */
  private readonly cleanUps: number[] = [];
  /** A failed assertion inside a tree is an error like any other, and must not be mistaken for an expected one. */
  private readonly unexpected: string[] = [];
  private serial = 0;

  newItem(): string {
    return `item ${this.serial++}`;
  }

  give(item: string): void {
    this.given.add(item);
  }

  take(item: string): void {
    assert(!this.taken.has(item), `${item} arrived twice`);
    this.taken.add(item);
  }

  newError(): Error {
    const message = `<failure ${this.serial++}>`;
    this.errors.set(message, { seen: false });
    return new Error(message);
  }

  /** Records that the program caught this error, or that this line was logged. */
  observe(errorOrLine: unknown): void {
    const text = String(errorOrLine);
    if (/ERR_ASSERTION|TypeError|RangeError|went on for/.test(text)) this.unexpected.push(text);
    const record = this.errors.get(/<failure \d+>/.exec(text)?.[0] ?? '');
    if (record) record.seen = true;
  }

  /** Returns the function that the `finally` block must call. */
  enterTry(): () => void {
    const index = this.cleanUps.push(0) - 1;
    return () => {
      this.cleanUps[index] = (this.cleanUps[index] as number) + 1;
    };
  }

  audit(): void {
    assert.deepEqual(this.unexpected, []);
    assert.deepEqual([...this.taken].sort(), [...this.given].sort(), 'the items taken are not those given');
    const lost = [...this.errors].filter(([, { seen }]) => !seen).map(([message]) => message);
    assert.deepEqual(lost, [], 'errors were lost');
    assert(
      this.cleanUps.every((count) => count === 1),
      'a finally did not run exactly once',
    );
  }
}
