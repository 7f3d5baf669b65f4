// What the pure and uws backends share with this one. It is not for applications. Today's backends depend on the exact
// version of this package, but those of earlier releases do not, so the names that they import must stay.

export { statDescriptor } from './fd/open.js';
export { HONOURED_TLS, HONOURS } from './honours.js';
export { NodeDriver } from './host/driver.js';
export { isMainThread } from './host/thread.js';
export { afterPoll, HostTimeout, realTimers } from './host/timers.js';
export { hasCloseOption, joinHeaders } from './http/headers.js';
export type { RemoteHttpEvents } from './http/server.js';
export { StallTimer } from './http/stall-detector.js';
export { hasReusePort } from './net/sockets.js';
export { protocolHooks } from './protocols.js';
export { socketDetachedError } from './streams/socket-stream.js';
export { clusterWorker } from './system/cluster.js';
export { fileHooks } from './system/files.js';
export { checkSignal, signalHooks } from './system/signal.js';
export { isPoolThread } from './threads/marker.js';
export { pollThreads, threadPollInterval } from './threads/pool-thread.js';
export { threadHooks } from './threads/runner.js';
export { setWakeFlag, waitForWakeFlag, wakeFlag } from './threads/wake-flag.js';
export { CHECK_INTERVAL, type Lifeline, WatchedWorker } from './threads/watched-worker.js';
export { suitsDirectTls } from './tls/direct.js';
export { endedEarly } from './tls/failure.js';
export type { DirectHook } from './tls/handshake.js';
export { wsLinkServerHooks } from './ws/server.js';

// These names are deprecated. Earlier releases of the other backends import them.

export { StallTimer as Rounds } from './http/stall-detector.js';
export { socketDetachedError as surrendered } from './streams/socket-stream.js';
export { threadPollInterval as threadPatience } from './threads/pool-thread.js';
export { setWakeFlag as ringBell, waitForWakeFlag as waitForBell, wakeFlag as bell } from './threads/wake-flag.js';
