import { type ByteStream, checkOptions, currentBackend, type Future } from '../../runtime/index.js';
import { Connector } from './connector.js';
import { CONNECT_OPTIONS, type ConnectOptions, type Endpoint, parseEndpoint } from './endpoint.js';

/** Connects over TCP, racing the host's addresses, or to a Unix socket. A failure lists every attempt. */
export function tcpConnect(endpoint: Endpoint, options: ConnectOptions = {}): Future<ByteStream> {
  const parsed = parseEndpoint('endpoint', endpoint);
  checkOptions('options', options, CONNECT_OPTIONS);
  return new Connector(currentBackend(), parsed, options).connect(options.signal).future as Future<ByteStream>;
}
