const PAGE_SIZE = 16 * 1024;

/** The bytes of a file. They are stored in pages that grow on demand, so holes and small files take little memory. */
export class Content {
  size = 0;
  /** A page that is missing or short reads as zeros. */
  private readonly pages = new Map<number, Uint8Array>();

  /** Copies bytes into `target`, up to the end of the file, and returns their number. */
  readInto(target: Uint8Array, position: number): number {
    const length = Math.max(Math.min(target.length, this.size - position), 0);
    target.fill(0, 0, length);
    for (const { index, start, end, done } of spans(position, length)) {
      const page = this.pages.get(index);
      if (page) target.set(page.subarray(start, end), done);
    }
    return length;
  }

  read(position = 0, length = this.size): Uint8Array {
    const bytes = new Uint8Array(Math.max(Math.min(length, this.size - position), 0));
    this.readInto(bytes, position);
    return bytes;
  }

  write(bytes: Uint8Array, position: number): void {
    for (const { index, start, end, done } of spans(position, bytes.length)) {
      this.pageOfLength(index, end).set(bytes.subarray(done, done + end - start), start);
      this.size = Math.max(this.size, index * PAGE_SIZE + end);
    }
  }

  /** Sets the size, and returns a function that undoes that once all later changes have been undone. */
  resize(size: number): () => void {
    const oldSize = this.size;
    const removed = this.pagesBetween(size, oldSize);
    for (const [index, page] of removed) {
      const keptLength = size - index * PAGE_SIZE;
      if (keptLength > 0) this.pages.set(index, page.slice(0, keptLength));
      else this.pages.delete(index);
    }
    this.size = size;
    return () => {
      for (const [index, page] of removed) this.pages.set(index, page);
      this.size = oldSize;
    };
  }

  private pagesBetween(start: number, end: number): [index: number, page: Uint8Array][] {
    if (start >= end) return [];
    const first = Math.floor(start / PAGE_SIZE);
    const count = Math.ceil(end / PAGE_SIZE) - first;
    // A sparse file may span far more pages than it has.
    if (count > this.pages.size) return [...this.pages].filter(([index]) => index >= first);
    const indexes = Array.from({ length: count }, (_, offset) => first + offset);
    return indexes
      .filter((index) => this.pages.has(index))
      .map((index) => [index, this.pages.get(index) as Uint8Array]);
  }

  private pageOfLength(index: number, length: number): Uint8Array {
    const page = this.pages.get(index);
    if (page && page.length >= length) return page;
    const larger = new Uint8Array(Math.min(Math.max(length, 2 * (page?.length ?? 0)), PAGE_SIZE));
    if (page) larger.set(page);
    this.pages.set(index, larger);
    return larger;
  }
}

/** Splits a range of a file at page boundaries. `done` counts the bytes of the earlier spans. */
function* spans(position: number, length: number): Generator<Record<'index' | 'start' | 'end' | 'done', number>> {
  for (let done = 0; done < length; ) {
    const start = (position + done) % PAGE_SIZE;
    const end = Math.min(start + length - done, PAGE_SIZE);
    yield { index: Math.floor((position + done) / PAGE_SIZE), start, end, done };
    done += end - start;
  }
}
