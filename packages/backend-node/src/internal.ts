// What the pure and uws backends share with this one. It is not for applications, and may change in any release.
export { NodeDriver } from './host/driver.js';
export { afterPoll, HostTimeout, realTimers } from './host/timers.js';
export { Rounds } from './http/patience.js';
export type { RemoteHttpEvents } from './http/server.js';
export { protocolHooks } from './protocols.js';
export { surrendered } from './streams/socket-stream.js';
export { clusterWorker } from './system/cluster.js';
export { signalHooks } from './system/signal.js';
export { bell, ringBell, waitForBell } from './threads/bell.js';
export { pollThreads, threadPatience } from './threads/pool-thread.js';
export { threadHooks } from './threads/runner.js';
export { CHECK_INTERVAL, type Lifeline, WatchedWorker } from './threads/watched-worker.js';
export { suitsDirectTls } from './tls/direct.js';
export { endedEarly } from './tls/failure.js';
export { type DirectHook, HONOURED_TLS } from './tls/handshake.js';
