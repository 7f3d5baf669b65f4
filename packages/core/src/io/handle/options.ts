import type { Cancellable } from '../../runtime/index.js';
import {
  CANCELLABLE,
  checkBoolean,
  checkFunction,
  checkNonNegative,
  checkOneOf,
  checkStream,
  type OptionChecks,
} from '../../runtime/index.js';
import { CONNECT_OPTIONS } from '../sockets/endpoint.js';
import { checkTlsOptions } from '../tls/options.js';
import { CALLBACK_NAMES } from './listeners.js';
import { SETTING_NAMES } from './settings.js';

/** The options of `read`, `next` and `frames`. */
export interface ReadOptions extends Cancellable {
  /**
   * What an abort does besides failing this read. 'destroy' (the default) destroys the Handle, so that a late reply is
   * never mistaken for the next one. 'discard' keeps the read in the queue and drops its frame. 'keep' leaves the frame
   * for the next read.
   */
  onAbort?: 'destroy' | 'discard' | 'keep' | undefined;
}

export function checkRole(name: string, value: unknown): void {
  checkOneOf(name, value, ['connect', 'accept']);
}

export const HANDLE_OPTIONS: OptionChecks = {
  ...Object.fromEntries(CALLBACK_NAMES.map((name) => [name, checkFunction])),
  ...Object.fromEntries(SETTING_NAMES.map((name) => [name, checkNonNegative])),
  ...CONNECT_OPTIONS,
  autocork: checkBoolean,
  stream: checkStream,
  connect(): void {}, // `parseEndpoint` checks this option.
  tls: checkRole,
  tlsOptions: checkTlsOptions,
};

export const READ_OPTIONS: OptionChecks = {
  ...CANCELLABLE,
  onAbort: (name, value) => checkOneOf(name, value, ['destroy', 'discard', 'keep']),
};
