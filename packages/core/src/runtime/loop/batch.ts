/** The tasks of one phase. Those added while it runs wait for the next turn, so that no phase can starve the others. */
export class Batch<T extends { run(): void }> {
  private tasks: (T | undefined)[] = [];
  private spare: (T | undefined)[] = [];
  size = 0;

  add(task: T): void {
    this.tasks[this.size++] = task;
  }

  /** Returns the tasks that have not finished, including the running one. */
  pending(): T[] {
    return [...this.spare, ...this.tasks].filter((task) => task !== undefined);
  }

  /** Returns the number of tasks that ran. */
  run(): number {
    const { tasks, size } = this;
    if (size === 0) return 0;
    this.tasks = this.spare;
    this.spare = tasks;
    this.size = 0;
    for (let index = 0; index < size; index++) {
      (tasks[index] as T).run();
      tasks[index] = undefined;
    }
    // Small arrays are kept, so that a busy loop allocates nothing; a burst gives its memory back.
    if (size > 1024) this.spare = [];
    return size;
  }
}
