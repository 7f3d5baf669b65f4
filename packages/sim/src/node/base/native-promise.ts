/**
 * The simulator's code often runs inside a program, and then sees that program's globals. A replacement for `Promise`,
 * such as Bluebird, may schedule its jobs on the event loop that the simulator drives, and Node's bindings reject it.
 */
export const NativePromise: PromiseConstructor = Promise;
