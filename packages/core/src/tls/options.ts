import {
  checkArray,
  checkBoolean,
  checkData,
  checkName,
  checkOneOf,
  checkOptions,
  checkString,
  type OptionChecks,
} from '../base/arguments.js';

const OPTIONS: OptionChecks = {
  ca: checkData,
  cert: checkData,
  key: checkData,
  passphrase: checkString,
  peerName: checkName,
  verify: checkBoolean,
  alpn: (name, value) => checkArray(name, value, checkName),
  minVersion: (name, value) => checkOneOf(name, value, ['TLSv1.2', 'TLSv1.3']),
  requireCloseNotify: checkBoolean,
};

export function checkTlsOptions(name: string, options: unknown): void {
  checkOptions(name, options, OPTIONS);
}
