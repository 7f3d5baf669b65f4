/** Tells the requests that have read `closing` when their server's `close()` is called. */
export class CloseNotifier {
  hasStarted = false;
  /** Each listener is kept under its request or WebSocket, which removes it when it ends. */
  private readonly listeners = new Map<object, () => void>();

  watch(owner: object, listener: () => void): void {
    this.listeners.set(owner, listener);
  }

  forget(owner: object): void {
    this.listeners.delete(owner);
  }

  start(): void {
    this.hasStarted = true;
    for (const listener of this.listeners.values()) listener();
    this.listeners.clear();
  }
}
