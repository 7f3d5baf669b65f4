import type * as Fs from 'node:fs';
import { AnyEventError, type FileCall, type FileHooks, type FileStatus, type Reply } from '@anyevent/core/backend';

type Callback = (error: NodeJS.ErrnoException | null, result?: unknown) => void;

/** Files, through the callback functions of node:fs. Each is looked up at its call, so that patches to them apply. */
export const fileHooks: FileHooks = {
  resolve(path, folder): string {
    if (typeof path !== 'string') return process.getBuiltinModule('node:url').fileURLToPath(path.href);
    if (path === '') return path;
    // Windows normalises paths itself. Elsewhere that would change the meaning of `link/../x` and of `file/`.
    if (process.platform === 'win32') return process.getBuiltinModule('node:path').resolve(folder ?? '', path);
    if (path.startsWith('/')) return path;
    const start = folder ?? process.cwd();
    return start.endsWith('/') ? start + path : `${start}/${path}`;
  },

  call(call, reply): void {
    fs ??= process.getBuiltinModule('node:fs');
    invoke(fs, call, reply);
  },
};

let fs: typeof Fs | undefined;

function invoke(fs: typeof Fs, call: FileCall, reply: Reply<unknown>): void {
  const answer =
    <Result>(convert: (result: Result) => unknown): Callback =>
    (error, result) =>
      error ? reply.reject(withoutPath(error)) : reply.resolve(convert(result as Result));
  switch (call.name) {
    case 'read': {
      const [fd, length, position] = call.args;
      const block = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer, 0, length);
      // A view would expose the uninitialised rest of the block.
      const filled = answer((count: number) => (count < length ? block.slice(0, count) : block));
      fs.read(fd as number, block, 0, length, position, filled);
      break;
    }
    case 'write': {
      const [fd, bytes, position] = call.args;
      fs.write(fd as number, bytes, 0, bytes.length, position, answer(unchanged));
      break;
    }
    case 'fstat':
    case 'lstat':
    case 'stat':
      Reflect.apply(fs[call.name], fs, [...call.args, answer(toStatus)]);
      break;
    default:
      if (!fs[call.name]) throw new AnyEventError('ENOTSUP', `node:fs has no function '${call.name}'`);
      Reflect.apply(fs[call.name], fs, [...call.args, answer(unchanged)]);
  }
}

/** Some functions give null for no result. */
function unchanged(result: unknown): unknown {
  return result ?? undefined;
}

function toStatus({ size, mode, uid, gid, atimeMs, mtimeMs }: Fs.Stats): FileStatus {
  return { size, mode, uid, gid, atimeMs, mtimeMs };
}

/** Keeps the cause from a message such as "ENOENT: no such file or directory, open '/x'". Core adds the path. */
function withoutPath(cause: NodeJS.ErrnoException): Error {
  if (cause.code === 'ERR_FS_EISDIR') return new AnyEventError('EISDIR', 'it is a directory', { cause });
  const [, code, reason] = /^(E[A-Z\d]+): ([^,]+)/.exec(cause.message) ?? [];
  return code && reason ? new AnyEventError(code, reason, { cause }) : cause;
}
