/** A real server that is private to this process, and that runs as a machine of a simulation. */
export interface SimServer extends AsyncDisposable {
  /** A machine's main function: `sim.host('db', server.serve)`. It listens on the usual port, 5432 or 6379. */
  readonly serve: () => void;
  /** Ends the server and removes its files. That also happens when this process ends. */
  close(): Promise<void>;
}
