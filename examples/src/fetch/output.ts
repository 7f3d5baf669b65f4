import { type AnyEventError, coroutine, type Future, random, type Wait } from '@anyevent/core';
import { type FileHandle, link, mkdir, open, rename, rm } from '@anyevent/core/fs';

/** A name may have 255 bytes. This leaves room for a number. */
const MAX_NAME_BYTES = 200;
/** Separators, control and direction characters, and what Windows forbids. */
const UNSAFE = /[/\\<>:"|?*\p{Cc}\p{Bidi_Control}]/gu;
/** A name that starts like this would be hidden, a parent folder, a command's option, or a device on Windows. */
const UNSAFE_START = /^([.-]|(con|prn|aux|nul|com\d|lpt\d)(\.|$))/i;

/** Returns a plain file name for a URL. Only the URL that the user gave counts, so a server has no say in it. */
export function fileNameFor(url: string): string {
  const segment = new URL(url).pathname.split('/').at(-1) || 'index.html';
  const name = decode(segment).replace(UNSAFE, '_');
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MAX_NAME_BYTES));
  return (UNSAFE_START.test(name) ? '_' : '') + name.slice(0, read);
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** The folder of `--output`. It never replaces a file: if a name is taken, the new file gets `.1`, `.2` and so on. */
export class OutputFolder {
  readonly path: string;
  /** For each name that was found to be taken, the next number to try. */
  readonly #numbers = new Map<string, number>();

  private constructor(path: string) {
    this.path = path.endsWith('/') ? path : `${path}/`;
  }

  static *create(path: string): Generator<Wait, OutputFolder, unknown> {
    yield* mkdir(path, { recursive: true });
    return new OutputFolder(path);
  }

  /** Gives a complete file its final name, and returns the new path. */
  *publish(temporary: string, name: string): Generator<Wait, string, unknown> {
    for (;;) {
      const number = this.#numbers.get(name) ?? 0;
      if (number > 0) this.#numbers.set(name, number + 1);
      const path = `${this.path}${name}${number > 0 ? `.${number}` : ''}`;
      if (yield* claim(temporary, path)) return path;
      if (!this.#numbers.has(name)) this.#numbers.set(name, 1);
    }
  }
}

/** Returns false if `path` is taken. Unlike `rename`, `link` refuses to replace a file. */
function* claim(temporary: string, path: string): Generator<Wait, boolean, unknown> {
  try {
    yield* link(temporary, path);
  } catch (error) {
    if ((error as AnyEventError).code === 'EEXIST') return false;
    // The name is free, but some file systems, such as FAT, have no links.
    yield* rename(temporary, path);
  }
  return true;
}

/** One body on its way to disk. It stays in a hidden temporary file until it is complete. */
export class Download {
  readonly #folder: OutputFolder;
  readonly #temporary: string;
  /** The file is opened at the first chunk, so that a URL that waits for a connection holds no descriptor. */
  #opening: Future<FileHandle> | undefined;

  constructor(folder: OutputFolder) {
    this.#folder = folder;
    this.#temporary = `${folder.path}.${Math.floor(random() * 2 ** 52).toString(36)}.part`;
  }

  write(bytes: Uint8Array): Future<void> {
    const opening = this.#open();
    return coroutine(function* () {
      yield* (yield* opening).write(bytes);
    });
  }

  /** Syncs the file, gives it its final name, and returns its path. */
  *finish(url: string): Generator<Wait, string, unknown> {
    const file = yield* this.#open();
    yield* file.sync();
    yield* file.close();
    return yield* this.#folder.publish(this.#temporary, fileNameFor(url));
  }

  /** Removes the temporary file. File operations cannot be cancelled, so this also works after Ctrl-C. */
  *cleanUp(): Generator<Wait, void, unknown> {
    if (!this.#opening) return;
    try {
      yield* (yield* this.#opening).close();
    } catch {
      // The download has already failed, with this error or an earlier one.
    }
    yield* rm(this.#temporary, { force: true });
  }

  #open(): Future<FileHandle> {
    this.#opening ??= open(this.#temporary, 'wx');
    return this.#opening;
  }
}
