import { AnyEventError } from '../base/errors.js';
import type { TlsInfo, TlsOptions } from '../contract/tls.js';
import { Cell } from '../future/future.js';
import { TlsDetector } from '../readers/tls-detect.js';
import type { Engine } from './engine.js';
import { CallbackRequest } from './read/requests.js';

export function startTls(engine: Engine, role: 'connect' | 'accept', options: TlsOptions | undefined): Cell<TlsInfo> {
  if (engine.open && engine.tls && !engine.tls.finished) {
    return Cell.failed(new AnyEventError('EALREADY', 'startTls() was called while TLS is on'));
  }
  if (engine.open && engine.writing.shutdown !== 'no') {
    engine.fail(new AnyEventError('EPIPE', 'cannot start TLS after pushShutdown()'));
  }
  const tls = engine.open ? engine.startTls(role, options) : undefined;
  if (!tls || !engine.open) return Cell.failed(engine.endReason());
  tls.started = new Cell();
  return tls.started;
}

export function stopTls(engine: Engine): Cell<void> {
  if (!engine.open) return Cell.failed(engine.endReason());
  return engine.tls?.stop() ?? Cell.failed(new AnyEventError('EINVAL', 'stopTls() was called while TLS is off'));
}

export function autostartTls(engine: Engine, options: TlsOptions): void {
  if (!engine.open) return;
  // A peer that leaves without a word is for the next consumer to report.
  const request = new CallbackRequest(new TlsDetector(true), (detected) => {
    if (detected && (engine.tls?.finished ?? true)) engine.startTls('accept', options);
  });
  engine.reading.push(request);
}
