import type { AnyEventError } from '../../runtime/index.js';
import type { Listener } from './parts/listener.js';
import type { TimeoutKind } from './settings.js';

export type ErrorListener = Listener<[AnyEventError, handle: object]>;

/** The callbacks that are set. `onRead` is not among them: it is a standing consumer. */
export interface Listeners {
  onError?: ErrorListener | undefined;
  onEof?: Listener<[handle: object]> | undefined;
  onDrain?: Listener<[handle: object]> | undefined;
  onTimeout?: Listener<[TimeoutKind, handle: object]> | undefined;
  onConnect?: Listener<[handle: object, retry: () => void]> | undefined;
  onConnectError?: ErrorListener | undefined;
  onStartTls?: Listener<[handle: object]> | undefined;
  onStopTls?: Listener<[handle: object]> | undefined;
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
