/** The server's own folder, as its processes see it. The path is short, and the same for every server. */
export const SERVER_FOLDER = '/proc/self/fd/3';
/** The folder that every run starts with a fresh copy of. */
export const DATA_FOLDER = `${SERVER_FOLDER}/data`;

/** Takes the next bytes of one direction of a connection, and returns those to pass on now. */
export type Filter = (bytes: Buffer) => Buffer;

export interface Filters {
  readonly request?: Filter;
  readonly reply?: Filter;
}

/** What a definition can do before the first run. Programs wait in real time, and their clocks show the starting date. */
export interface Preparation {
  /** A short path by which this process and its children reach SERVER_FOLDER. */
  readonly folder: string;
  /** Fills the data folder by running `command`, or from the cache if it has run before with the same `key`. */
  initialize(command: readonly string[], key: string): Promise<void>;
  /** Starts the server, and waits until `isReady` returns true. */
  start(isReady: () => boolean): Promise<void>;
  /** Sends the server a signal, and waits until it has exited successfully. */
  stop(signal: NodeJS.Signals): Promise<void>;
}

/** Everything that is particular to one kind of server. */
export interface ServerDefinition {
  /** The name in error messages. */
  readonly name: string;
  /** The port on the simulated machine. */
  readonly port: number;
  /** The name of the Unix socket that the server opens in SERVER_FOLDER. */
  readonly socket: string;
  /** The program's absolute path, and its arguments. */
  readonly command: readonly string[];
  /** Whether the server refuses to run as root. */
  readonly unprivileged: boolean;
  /** Whether its data survives a crash of its machine. */
  readonly persistent: boolean;
  /** Leaves the data that every run starts from. Without it, the data folder starts empty. */
  prepare?(preparation: Preparation): Promise<void>;
  /** Makes the filters of one connection. */
  createFilters?(): Filters;
  /**
   * For a server that wakes periodically: returns true if no client could notice its timers, so that they can be skipped
   * until the next request. `ask` sends a request on a connection of its own, and returns the reply.
   */
  isIdle?(ask: (request: string) => string): boolean;
}
