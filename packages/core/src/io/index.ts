// The exports of the I/O tier for the protocols tier, which imports no other file of it.
export { unbracket } from './address/host-port.js';
export { checkPort } from './address/services.js';
export { Connector } from './sockets/connector.js';
export { DEFAULT_CONNECT_TIMEOUT, describeEndpoint } from './sockets/endpoint.js';
export { checkListenAddress, LISTEN_ADDRESS_OPTIONS, type ListenAddress } from './sockets/listen-address.js';
export { BoundSocket, bindInet, type Server, StreamServer } from './sockets/server.js';
export { suggestingShared } from './sockets/shared-port.js';
export { LiveOptions } from './tls/live-options.js';
export { checkTlsHonoured, checkTlsOptions } from './tls/options.js';
export { createPeerCheck } from './tls/peer-check.js';
export { snapshotTlsOptions } from './tls/snapshot.js';
