import { Handle, line, socketPair, wsConnect, wsServer } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { checkServers } from '../../../test/support/websocket-checks.js';
import { testOnPure } from './support.js';

const identity = certificate();
const serverOptions = { key: identity.key, cert: Buffer.from(identity.cert) };

/** Blocks for a handshake and a line over a stream in memory, where only the relay can bring progress. */
function greet(clientOptions) {
  const [near, far] = socketPair();
  const server = new Handle({ stream: far, tls: 'accept', tlsOptions: serverOptions, onError: () => {} });
  const client = new Handle({ stream: near, tls: 'connect', tlsOptions: clientOptions });
  try {
    server.pushWrite('hello\n');
    return { greeting: client.read(line()).recv(), info: client.tls };
  } finally {
    client.destroy();
    server.destroy();
  }
}

testOnPure('TLS runs over an in-memory stream while the main thread blocks', () => {
  const { greeting, info } = greet({ ca: identity.cert, peerName: 'localhost' });
  expect(greeting).toBe('hello');
  expect(info.protocol).toBe('TLSv1.3');
  expect(Buffer.from(info.peerCertificate).toString('base64')).toBe(identity.cert.replace(/-.*-|\n/g, ''));
});

testOnPure("a failed handshake is EPROTO, with the library's error as its cause", () => {
  const cause = expect.objectContaining({ code: 'ERR_TLS_CERT_ALTNAME_INVALID' });
  const greetOther = () => greet({ ca: identity.cert, peerName: 'other.test' });
  expect(greetOther).toThrow(expect.objectContaining({ code: 'EPROTO', cause }));
});

describe.each([
  ['connect', { peerName: 'localhost' }],
  ['accept', serverOptions],
])('a blocking handshake as %s', (role, options) => {
  testOnPure('is EDEADLK if the in-memory peer is silent', () => {
    const handle = new Handle({ stream: socketPair()[0] });
    const deadlock = { code: 'EDEADLK', message: expect.stringContaining('the TLS handshake') };
    expect(() => handle.startTls(role, options).recv()).toThrow(expect.objectContaining(deadlock));
    handle.destroy();
  });
});

testOnPure("a failure is told by its reason, without OpenSSL's file and line", () => {
  const [peer, stream] = socketPair();
  const server = new Handle({ stream });
  peer.write(Buffer.from('GET / HTTP/1.0\r\n\r\n'));
  expect(() => server.startTls('accept', serverOptions).recv()).toThrow(/failed: http request$/);
  peer.close();
});

testOnPure('one options object builds its context once, and another builds its own', () => {
  const options = { ca: Buffer.from(identity.cert), peerName: 'localhost' };
  greet(options);
  // The options still hold the same values, so only a second reading of these bytes would notice.
  options.ca.fill(0);
  expect(greet(options).greeting).toBe('hello');
  expect(() => greet({ ...options })).toThrow(expect.objectContaining({ code: 'EPROTO' }));
});

testOnPure('a secure WebSocket is served and used by a script that blocks', () => {
  const serve = (stream) => {
    const peer = new Handle({ stream });
    peer.readEach(line(), (text) => peer.pushWrite(line(), text.toUpperCase()));
  };
  using server = wsServer({ tlsOptions: serverOptions }, serve).recv();
  const url = `wss://127.0.0.1:${server.address.port}/`;
  const client = new Handle({ stream: wsConnect(url, { tlsOptions: { ca: identity.cert } }).recv() });
  client.pushWrite(line(), 'x'.repeat(1_000_000));
  expect(client.read(line()).recv() === 'X'.repeat(1_000_000)).toBe(true);
  client.close().recv();
});

testOnPure('checkPeer, resume and a renewal all work for a script that blocks', () => {
  const seen = [];
  const checkPeer = ({ resumed }) => seen.push(resumed);
  const options = { ...serverOptions, checkPeer };
  const clientOptions = { ca: identity.cert, resume: true, checkPeer };
  using server = wsServer({ tlsOptions: options }, (stream) => stream.close()).recv();
  const visit = () =>
    wsConnect(`wss://127.0.0.1:${server.address.port}/`, { tlsOptions: clientOptions }).recv().close();
  visit();
  visit();
  expect(seen).toEqual([false, false, true, true]);
  const { cert, key } = certificate();
  Object.assign(options, { cert, key });
  expect(visit).toThrow(/self.signed/);
  const refusing = { ca: identity.cert, peerName: 'localhost', checkPeer: () => false };
  expect(() => greet(refusing)).toThrow(expect.objectContaining({ code: 'EPROTO' }));
});

testOnPure('options still work after more than the thread keeps', () => {
  const first = { ca: identity.cert, peerName: 'localhost' };
  greet(first);
  for (let count = 0; count < 130; count++) {
    new Handle({ stream: socketPair()[0], tls: 'accept', tlsOptions: {}, onError() {} }).destroy();
  }
  expect(greet(first).greeting).toBe('hello');
});

describe('wsServer', () => checkServers(testOnPure));
