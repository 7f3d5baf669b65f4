// What core does about TLS options, whatever the backend.
import { nodeBackend } from '@anyevent/backend-node';
import { chunk, Handle, line, socketPair, withBackend, wsConnect, wsServer } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { describe, expect, test } from 'vitest';
import { testOn, testOnNode } from '../../../../../test/support/backends.ts';
import { certificate, revocationList } from '../../../../../test/support/certificate.ts';
import { captureLog } from '../../../../../test/support/log.ts';

const identity = certificate();
const { cert, key } = identity;
const trust = { ca: cert, peerName: 'localhost' };

function securePair(client, server = {}, serverCallbacks = {}) {
  const [near, far] = socketPair();
  return [
    new Handle({ stream: near, tls: 'connect', tlsOptions: { ...trust, ...client } }),
    new Handle({ stream: far, tls: 'accept', tlsOptions: { cert, key, ...server }, onError() {}, ...serverCallbacks }),
  ];
}

/** Its hooks know only the first options, and clone their requests, as one with a thread would. */
function olderBackend() {
  const { loop, hooks } = nodeBackend();
  const known = ({ ca, cert, key, peerName, verify } = {}) => ({ ca, cert, key, peerName, verify });
  const narrow = (request) => ({
    ...structuredClone(request),
    tlsOptions: request.tlsOptions && known(request.tlsOptions),
  });
  const { tls, 'ws-client': client, 'ws-server': server } = hooks;
  return defineBackend('older', loop, {
    ...hooks,
    tls: { ...tls, open: (request, events) => tls.open({ ...request, options: known(request.options) }, events) },
    'ws-client': { ...client, connect: (request, reply) => client.connect(narrow(request), reply) },
    'ws-server': { ...server, listen: (request, ...rest) => server.listen(narrow(request), ...rest) },
  });
}

describe('a backend that has not heard of an option', () => {
  const testOnOlder = testOn(olderBackend);
  const NEWER = {
    identities: { 'a.test': { cert, key } },
    ciphers: 'HIGH',
    crl: revocationList(identity),
    resume: true,
  };
  const lack = (name) => ({ code: 'ENOTSUP', message: `the older backend does not support the option '${name}'` });

  testOnOlder('is never given it by a Handle', async () => {
    for (const [name, value] of Object.entries(NEWER)) {
      const handle = new Handle({ stream: socketPair()[0] });
      await expect(handle.startTls('connect', { ...trust, [name]: value })).rejects.toMatchObject(lack(name));
    }
  });

  testOnOlder("still has a Handle's checkPeer", async () => {
    const [client, server] = securePair({ checkPeer: () => false, resume: false, stoppable: false });
    await expect(client.read(line())).rejects.toMatchObject({ code: 'EPROTO' });
    server.destroy();
  });

  testOnOlder('opens a WebSocket with no race', async () => {
    using server = await wsServer({}, (stream) => stream.close(void stream.write(Buffer.from('hello\n'))));
    await using client = new Handle({ stream: await wsConnect(`ws://localhost:${server.address.port}`) });
    expect(await client.read(line())).toBe('hello');
  });

  testOnOlder('is never given it for a WebSocket, and lets nobody in once it is set', async () => {
    const tlsOptions = { cert, key };
    let accepted = 0;
    using server = await wsServer({ tlsOptions }, (stream) => stream.close(accepted++));
    const url = `wss://localhost:${server.address.port}`;
    const visit = async () => {
      const handle = new Handle({ stream: await wsConnect(url, { tlsOptions: trust }) });
      await handle.next(line()).catch(() => {});
      handle.destroy();
    };
    for (const [name, value] of Object.entries({ ...NEWER, checkPeer() {} })) {
      await expect(wsConnect(url, { tlsOptions: { [name]: value } })).rejects.toMatchObject(lack(name));
      await expect(wsServer({ tlsOptions: { cert, key, [name]: value } }, () => {})).rejects.toMatchObject(lack(name));
    }
    await visit();
    const logged = captureLog();
    tlsOptions.checkPeer = () => {};
    await visit();
    await visit();
    expect([accepted, logged]).toEqual([
      1,
      [expect.stringMatching(/^error: .*does not support the option 'checkPeer'/)],
    ]);
  });
});

test.for([
  [{ identities: new Map() }, /identities must be a plain object/],
  [{ identities: { 'a.test': null } }, /identities\['a.test'\] must be an object/],
  [{ identities: { 'a.test': { key } } }, /identities\['a.test'\].cert must be/],
  [{ identities: { 'w*.a.test': { cert } } }, /like 'example.org' or '\*.example.org'/],
  [{ identities: { 'a.test:443': { cert } } }, /a name in identities/],
  [{ ciphers: '' }, /ciphers must be a non-empty/],
  [{ crl: [] }, /crl must be/],
  [{ checkPeer: true }, /checkPeer must be a function/],
  [{ resume: 1 }, /resume must be a boolean/],
  [{ stoppable: 'no' }, /stoppable must be a boolean/],
])('a wrong option is thrown at the call: %#', ([tlsOptions, message]) =>
  withBackend(nodeBackend(), () => {
    expect(() => new Handle({ stream: socketPair()[0], tlsOptions })).toThrow(message);
    expect(() => wsServer({ tlsOptions }, () => {})).toThrow(message);
  }),
);

testOnNode('without stoppable, stopTls fails and TLS goes on', async () => {
  const [client, server] = securePair({ stoppable: false });
  await expect(client.stopTls()).rejects.toMatchObject({ code: 'EINVAL', message: expect.stringMatching(/stoppable/) });
  client.pushWrite('still secret\n');
  expect([await server.read(line()), server.tls.protocol]).toEqual(['still secret', 'TLSv1.3']);
  await Promise.all([client.close(), server.close()]);
});

testOnNode("without stoppable, the peer's close_notify is the end, whatever onStopTls says", async () => {
  const [client, server] = securePair({}, { stoppable: false }, { onStopTls: () => expect.unreachable() });
  client.stopTls().cb(() => {});
  expect(await server.next(line())).toMatchObject({ done: true });
  for (const handle of [client, server]) handle.destroy();
});

testOnNode('identities are found in a ClientHello that is cut anywhere, in records of any size', async () => {
  const options = { identities: { localhost: { cert, key } } };
  const [[near, tap], [pipe, far]] = [socketPair(), socketPair({ capacity: 1 })];
  const client = new Handle({ stream: near, tls: 'connect', tlsOptions: trust });
  const [fromClient, toServer] = [new Handle({ stream: tap }), new Handle({ stream: pipe })];
  const server = new Handle({ stream: far });
  const started = server.startTls('accept', options);
  const header = await fromClient.read(chunk(5));
  const hello = await fromClient.read(chunk(header[3] * 256 + header[4]));
  for (let at = 0; at < hello.length; at += 7) {
    const part = hello.subarray(at, at + 7);
    toServer.pushWrite(Uint8Array.of(...header.subarray(0, 3), 0, part.length, ...part));
  }
  fromClient.readEach(chunk(1), (byte) => toServer.pushWrite(byte));
  toServer.readEach(chunk(1), (byte) => fromClient.pushWrite(byte));
  expect(await started).toMatchObject({ serverName: 'localhost' });
  for (const handle of [client, server, fromClient, toServer]) handle.destroy();
});

testOnNode('with identities, what is no ClientHello is refused, and not waited for', async () => {
  const endless = Buffer.concat(
    Array(5).fill(Buffer.concat([Buffer.from('160301400001ffffff', 'hex'), Buffer.alloc(16_380)])),
  );
  for (const bytes of ['GET / HTTP/1.0\r\n\r\n', Buffer.from('160301000401000000', 'hex'), endless]) {
    const [peer, server] = socketPair().map((stream) => new Handle({ stream, onError() {} }));
    peer.pushWrite(bytes);
    const started = server.startTls('accept', { cert, key, identities: { 'a.test': { cert, key } } });
    await expect(started).rejects.toMatchObject({ code: 'EPROTO' });
    peer.destroy();
  }
});
