// HTTP/2 sends a file from C++, which cannot read a simulated descriptor. So a file on a volume is sent as a stream.
import fs from 'node:fs';
import type { OutgoingHttpHeaders, ServerHttp2Stream, ServerStreamFileResponseOptionsWithError } from 'node:http2';
import { route } from '../base/patch.js';
import { isSimulated } from '../fs/descriptors.js';
import { mountsOf } from '../fs/mounts.js';
import { pathOf } from '../fs/raw-paths.js';

type Options = ServerStreamFileResponseOptionsWithError;
type Rest = [headers?: OutgoingHttpHeaders, options?: Options];

export function simulateFileResponses(streams: object): void {
  route(
    streams,
    'respondWithFD',
    function (this: ServerHttp2Stream, _proc, real, file: number | { fd: number }, ...rest: Rest) {
      const fd = typeof file === 'object' ? file?.fd : file;
      if (!isSimulated(fd)) return real(file, ...rest);
      const [headers, options = {}] = rest;
      return fs.fstat(fd, (error, stats) =>
        error ? this.destroy(error) : send(this, fd, stats, { ...headers }, options),
      );
    },
  );
  route(streams, 'respondWithFile', function (this: ServerHttp2Stream, proc, real, path: fs.PathLike, ...rest: Rest) {
    if (!mountsOf(proc)?.reachesVolume(pathOf(path))) return real(path, ...rest);
    return respondWithFile(this, path, ...rest);
  });
}

function respondWithFile(stream: ServerHttp2Stream, path: fs.PathLike, ...[headers, options = {}]: Rest): void {
  const fail = (error: Error): void => void (options.onError ? options.onError(error) : stream.destroy(error));
  fs.open(path, 'r', (error, fd) => {
    if (error) return fail(error);
    const stats = fs.fstatSync(fd);
    if (stream.destroyed) return fs.closeSync(fd);
    stream.once('close', () => fs.close(fd, () => {}));
    if (!stats.isFile())
      return fail(Object.assign(new Error('Directories cannot be sent'), { code: 'ERR_HTTP2_SEND_FILE' }));
    const { offset = 0, length = -1 } = options;
    const size = Math.min(stats.size - offset, length < 0 ? Infinity : length);
    return send(stream, fd, stats, { ...headers }, options, { 'content-length': size });
  });
}

/** `statCheck` may change `headers`, or answer the request itself. */
function send(
  stream: ServerHttp2Stream,
  fd: number,
  stats: fs.Stats,
  headers: OutgoingHttpHeaders,
  options: Options,
  added: OutgoingHttpHeaders = {},
): void {
  const { offset = 0, length = -1, waitForTrailers = false } = options;
  const checked: unknown = options.statCheck?.call(stream, stats, headers, { offset, length });
  if (checked === false || stream.headersSent || stream.destroyed) return;
  stream.respond({ ...headers, ...added }, { waitForTrailers });
  if (length === 0) stream.end();
  if (stream.writableEnded) return;
  const end = length < 0 ? Infinity : offset + length - 1;
  fs.createReadStream('', { fd, start: offset, end, autoClose: false })
    .on('error', (error) => stream.destroy(error))
    .pipe(stream);
}
