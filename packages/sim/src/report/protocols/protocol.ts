/** Reads the messages of one connection. Its arguments are binary strings, which have one character for each byte. */
export interface Protocol {
  /** Returns whether the write `next` belongs to the message that so far consists of `message`. */
  continues(message: string, next: string, fromClient: boolean): boolean;
  /** Returns one line, as a binary string, or undefined for bytes that it cannot read. Messages come in order. */
  summarise(message: string, fromClient: boolean): string | undefined;
}

/** Returns a Protocol for a connection whose client sent `write`, if it recognises those bytes. */
export type Detector = (write: string) => Protocol | undefined;
