import { checkOptions } from '../base/arguments.js';
import { currentBackend } from '../choice/current.js';
import { parseEndpoint } from '../net/endpoint.js';
import type { Stream } from '../streams/stream.js';
import { Connecting } from './connecting.js';
import { Engine } from './engine.js';
import type { Handle } from './handle.js';
import { CALLBACK_NAMES, HANDLE_OPTIONS, type HandleOptions } from './options.js';
import { initialSettings, setCallback } from './properties.js';

/** Checks a Handle's options, and sets its parts going. */
export function createEngine(handle: Handle, options: HandleOptions): Engine {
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
    stream.configure({ noDelay: options.noDelay, keepAlive: options.keepAlive });
    engine.attach(stream);
    if (options.tls && engine.open) engine.startTls(options.tls);
  } else if (endpoint && !options.signal?.aborted) {
    engine.connecting = new Connecting(engine, endpoint, options);
    engine.connecting.start();
  }
  if (options.signal && engine.open) engine.destroyOn(options.signal);
  return engine;
}
