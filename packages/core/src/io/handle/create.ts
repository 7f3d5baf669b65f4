import { type ByteStream, checkOptions, currentBackend, type Stream, type TlsOptions } from '../../runtime/index.js';
import { type ConnectOptions, type Endpoint, parseEndpoint } from '../sockets/endpoint.js';
import { pickSocketOptions } from '../sockets/socket-options.js';
import { Engine } from './engine.js';
import { CALLBACK_NAMES, type CallbackName } from './listeners.js';
import { HANDLE_OPTIONS } from './options.js';
import { initialSettings, setCallback } from './properties.js';
import type { HandleSettings } from './settings.js';

interface EngineOptions extends HandleSettings, ConnectOptions, Partial<Record<CallbackName, unknown>> {
  stream?: ByteStream | undefined;
  connect?: Endpoint | undefined;
  tls?: 'connect' | 'accept' | undefined;
  tlsOptions?: TlsOptions | undefined;
}

/** Checks a Handle's options, and creates and starts its engine. */
export function createEngine(handle: object, options: EngineOptions): Engine {
  checkOptions('options', options ?? null, HANDLE_OPTIONS);
  const stream = options.stream as Stream | undefined;
  if ((stream === undefined) === (options.connect === undefined)) {
    throw new TypeError('options must have either stream or connect, and not both');
  }
  const endpoint = options.connect === undefined ? undefined : parseEndpoint('connect', options.connect);

  const engine = new Engine(handle, stream?.loop ?? currentBackend().loop, initialSettings(options));
  engine.tlsOptions = options.tlsOptions;
  for (const name of CALLBACK_NAMES) if (options[name]) setCallback(engine, name, options[name]);
  if (stream) {
    // The stream keeps its own value for each omitted setting.
    stream.configure(pickSocketOptions(options));
    engine.attach(stream);
    if (options.tls && engine.open) engine.startTlsOrFail(options.tls);
  } else if (endpoint && !options.signal?.aborted) {
    engine.connect(endpoint, options, options.tls);
  }
  if (options.signal && engine.open) engine.destroyOn(options.signal);
  return engine;
}
