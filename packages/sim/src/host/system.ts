// A host with no environment, files or terminal. host.node.ts is the twin of this file.

/** A line on a terminal that is written over, again and again. */
export interface StatusLine {
  show(text: string): void;
  clear(): void;
}

export function environment(_name: string): string | undefined {
  return undefined;
}

/** Writes a file, and makes its folder if need be. Gives its full path. */
export function saveFile(_folder: string, _name: string, _text: string): string {
  throw new Error('this host has no files');
}

export function statusLine(): StatusLine | undefined {
  return undefined;
}
