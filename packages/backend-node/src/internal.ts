// What the pure and uws backends share with this one. It is not for applications, and may change in any release.
export { NodeDriver } from './host/driver.js';
export { afterPoll, HostTimeout, realTimers } from './host/timers.js';
export { signalHooks } from './system/signal.js';
export { HONOURED_TLS } from './tls/handshake.js';
