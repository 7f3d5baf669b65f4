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

/** Options of `read`, `next` and `frames`. */
export interface ReadOptions extends Cancellable {
  /**
   * What an abort does besides failing this read. 'destroy' (default) ends the handle, so that a late reply is never
   * taken for the next one. 'discard' keeps the read's place and drops its frame. 'keep' leaves the frame for the
   * next read.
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
  connect(): void {}, // It is checked as it is parsed.
  tls: checkRole,
  tlsOptions: checkTlsOptions,
};

export const READ_OPTIONS: OptionChecks = {
  ...CANCELLABLE,
  onAbort: (name, value) => checkOneOf(name, value, ['destroy', 'discard', 'keep']),
};
