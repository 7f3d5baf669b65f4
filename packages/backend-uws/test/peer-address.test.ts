import { expect, test } from 'vitest';
import { PeerAddress } from '../dist/peer-address.js';

// Loopback cannot give a peer an address whose first bit is set.
test.for([
  [[0, 0, 0, 0], '0.0.0.0'],
  [[10, 1, 2, 3], '10.1.2.3'],
  [[192, 168, 255, 128], '192.168.255.128'],
  [[255, 255, 255, 255], '255.255.255.255'],
  [[0x20, 1, 0xd, 0xb8, ...Array(11).fill(0), 1], '2001:db8::1'],
])('%j is %s', ([bytes, host]) => {
  const socket = { getRemoteAddress: () => Uint8Array.from(bytes).buffer, getRemotePort: () => 7 };
  expect(new PeerAddress(socket).toAddress()).toEqual({ host, port: 7 });
});
