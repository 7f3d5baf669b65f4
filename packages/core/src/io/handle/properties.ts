// Gets and sets a Handle's callbacks and settings, which are both constructor options and properties.

import { checkFunction } from '../../runtime/index.js';
import { changedSocketOptions, impliesKeepAlive } from '../sockets/socket-options.js';
import type { Engine } from './engine.js';
import { type CallbackName, NO_LISTENERS } from './listeners.js';
import { HANDLE_OPTIONS } from './options.js';
import { HandleListener } from './parts/listener.js';
import { RawConsumer } from './parts/read/consumers.js';
import { DEFAULTS, type HandleSettings, SETTING_NAMES, type Settings } from './settings.js';

export function initialSettings(options: HandleSettings): Readonly<Settings> {
  let settings = DEFAULTS;
  for (const name of SETTING_NAMES) if (options[name] !== undefined) settings = { ...settings, [name]: options[name] };
  return impliesKeepAlive(options) && options.keepAlive === undefined ? { ...settings, keepAlive: true } : settings;
}

export function setSetting(engine: Engine, name: keyof Settings, given: unknown): void {
  const value = given ?? DEFAULTS[name];
  HANDLE_OPTIONS[name]?.(name, value);
  if (engine.settings === DEFAULTS) engine.settings = { ...DEFAULTS };
  (engine.settings as Record<string, unknown>)[name] = value;
  if (!engine.open) return;
  if (name === 'timeout' || name === 'readTimeout' || name === 'writeTimeout') engine.updateTimeouts(name);
  else if (name === 'noDelay' || name === 'keepAlive')
    engine.transport?.configure(changedSocketOptions(name, engine.settings));
  else if (impliesKeepAlive({ [name]: value })) setSetting(engine, 'keepAlive', true);
  else if (name === 'lowWaterMark') engine.writing.cork();
  else if (name === 'maxReadBuffer') engine.reading.input.limit = value as number;
}

export function getCallback(engine: Engine, name: CallbackName): unknown {
  if (name !== 'onRead') return engine.listeners[name]?.callback;
  const { consumer } = engine.reading;
  return consumer instanceof RawConsumer ? consumer.callback : undefined;
}

export function setCallback(engine: Engine, name: CallbackName, given: unknown): void {
  const callback = (given ?? undefined) as (() => void) | undefined;
  if (callback !== undefined) checkFunction(name, callback);
  if (!engine.open) return;
  if (name === 'onRead') {
    // Clearing `onRead` must not remove a consumer that `readEach` set.
    const { reading } = engine;
    if (callback || getCallback(engine, name)) reading.setConsumer(callback && new RawConsumer(reading, callback));
    return;
  }
  if (engine.listeners === NO_LISTENERS) engine.listeners = {};
  (engine.listeners as Record<CallbackName, unknown>)[name] = callback && new HandleListener(callback);
  if (name === 'onEof' || name === 'onStopTls') engine.reading.wake();
  else if (name === 'onDrain' && callback) engine.writing.armDrain();
}
