import { AnyEventError, FutureImpl, type TlsInfo, type TlsOptions } from '../../runtime/index.js';
import { TlsDetector } from '../readers/tls-detect.js';
import type { Engine } from './engine.js';
import { CallbackRequest } from './parts/read/requests.js';

export function startTls(
  engine: Engine,
  role: 'connect' | 'accept',
  options: TlsOptions | undefined,
): FutureImpl<TlsInfo> {
  if (!engine.open) return FutureImpl.failed(engine.outcome.reason());
  if (isOn(engine)) return FutureImpl.failed(new AnyEventError('EALREADY', 'startTls() was called while TLS is on'));
  const result = engine.isShutDown
    ? new AnyEventError('EPIPE', 'cannot start TLS after pushShutdown()')
    : engine.startTls(role, options);
  if (result instanceof AnyEventError) {
    // The returned Future receives the error, so the error is not logged.
    engine.outcome.received = true;
    engine.fail(result, 'method');
  } else if (engine.open) {
    return result.whenStarted();
  }
  return FutureImpl.failed(engine.outcome.reason());
}

export function stopTls(engine: Engine): FutureImpl<void> {
  const { tlsControl, reading } = engine;
  if (!engine.open) return FutureImpl.failed(engine.outcome.reason());
  if (!tlsControl) return FutureImpl.failed(new AnyEventError('EINVAL', 'stopTls() was called while TLS is off'));
  if (tlsControl.options.stoppable === false) {
    return FutureImpl.failed(new AnyEventError('EINVAL', 'stopTls() was called, but tlsOptions.stoppable is false'));
  }
  if (tlsControl.stopped) return tlsControl.stopped;
  const stopped = tlsControl.sendCloseNotify(engine.writing.takeAll());
  // The peer's close_notify may already have been treated as the end of the stream.
  if (reading.input.ended) engine.reopenInput();
  reading.wake();
  return stopped;
}

export function autostartTls(engine: Engine, options: TlsOptions): void {
  if (!engine.open) return;
  // If the peer closes without sending anything, the next consumer reports that.
  const request = new CallbackRequest(new TlsDetector(true), (detected) => {
    if (detected && !isOn(engine)) engine.startTlsOrFail('accept', options);
  });
  engine.reading.push(request);
}

function isOn({ tlsControl }: Engine): boolean {
  return tlsControl !== undefined && !tlsControl.finished;
}
