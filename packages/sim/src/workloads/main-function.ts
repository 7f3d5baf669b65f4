import type { Process } from '../machine/process.js';
import type { Workload } from '../world.js';

/** The workload of `sim.host`, which calls `main` at each start. */
export function mainFunction(main: () => unknown): Workload {
  const unfinished = new Set<Process>();
  return {
    get pending(): 'main function' | undefined {
      return [...unfinished].some(({ alive }) => alive) ? 'main function' : undefined;
    },
    crashed: () => unfinished.clear(),
    start(process): void {
      // What `main` returns is awaited on the machine too: the `then` of a lazy object, such as a query, starts its work.
      const runMain = async (): Promise<void> => {
        try {
          unfinished.add(process);
          await main();
          unfinished.delete(process);
        } catch (error) {
          unfinished.delete(process);
          process.uncaught(error);
        }
      };
      // `main` runs after this call has returned but before the next step, so a server listens before a packet can arrive.
      void Promise.resolve().then(() => process.run(runMain));
    },
  };
}
