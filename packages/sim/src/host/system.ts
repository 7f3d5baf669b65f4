// This version is for runtimes with no environment, files or terminal. Node uses system.node.ts.

/** A terminal line that each update overwrites. */
export interface StatusLine {
  show(text: string): void;
  /** Replaces the line with one that stays. */
  print(text: string): void;
  clear(): void;
}

export function environment(_name: string): string | undefined {
  return undefined;
}

/** Writes a file, creating its folder if necessary, and returns its absolute path. */
export function saveFile(_folder: string, _name: string, _text: string): string {
  throw new Error('this host has no files');
}

/** Returns a function that atomically replaces the text of a new `.json` file in `folder`. */
export function createStatusFile(_folder: string): (text: string) => void {
  return () => {};
}

export function statusLine(): StatusLine | undefined {
  return undefined;
}
