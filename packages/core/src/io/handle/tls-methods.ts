import type { TlsInfo, TlsOptions } from '../../runtime/index.js';
import { AnyEventError, FutureImpl } from '../../runtime/index.js';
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
    // The Future that is returned here gets the error, so it needs no log.
    engine.outcome.received = true;
    engine.fail(result, 'method');
  } else if (engine.open) {
    return result.whenStarted();
  }
  return FutureImpl.failed(engine.outcome.reason());
}

export function stopTls(engine: Engine): FutureImpl<void> {
  const { securing, reading } = engine;
  if (!engine.open) return FutureImpl.failed(engine.outcome.reason());
  if (!securing) return FutureImpl.failed(new AnyEventError('EINVAL', 'stopTls() was called while TLS is off'));
  if (securing.options.stoppable === false) {
    return FutureImpl.failed(new AnyEventError('EINVAL', 'stopTls() was called, but tlsOptions.stoppable is false'));
  }
  if (securing.whenStopped) return securing.whenStopped;
  const stopped = securing.sendCloseNotify(engine.writing.takeAll());
  // The peer's close_notify may have been taken for the end of the stream already.
  if (reading.input.ended) engine.reopenInput();
  reading.wake();
  return stopped;
}

export function autostartTls(engine: Engine, options: TlsOptions): void {
  if (!engine.open) return;
  // A peer that leaves without a word is for the next consumer to report.
  const request = new CallbackRequest(new TlsDetector(true), (detected) => {
    if (detected && !isOn(engine)) engine.startTlsOrFail('accept', options);
  });
  engine.reading.push(request);
}

function isOn({ securing }: Engine): boolean {
  return securing !== undefined && !securing.finished;
}
