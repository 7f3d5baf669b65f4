import type { AnyEventError } from '../../runtime/index.js';
import type { HandleListener } from './parts/listener.js';
import type { TimeoutKind } from './settings.js';

export type ErrorListener = HandleListener<[AnyEventError, handle: object]>;

/** The callbacks that are set. `onRead` is stored as the default consumer instead. */
export interface Listeners {
  onError?: ErrorListener | undefined;
  onEof?: HandleListener<[handle: object]> | undefined;
  onDrain?: HandleListener<[handle: object]> | undefined;
  onTimeout?: HandleListener<[TimeoutKind, handle: object]> | undefined;
  onConnect?: HandleListener<[handle: object, retry: () => void]> | undefined;
  onConnectError?: ErrorListener | undefined;
  onStartTls?: HandleListener<[handle: object]> | undefined;
  onStopTls?: HandleListener<[handle: object]> | undefined;
}

export const NO_LISTENERS: Readonly<Listeners> = {};

export type CallbackName = keyof Listeners | 'onRead';

export const CALLBACK_NAMES: readonly CallbackName[] = [
  'onError',
  'onEof',
  'onRead',
  'onDrain',
  'onTimeout',
  'onConnect',
  'onConnectError',
  'onStartTls',
  'onStopTls',
];
