import { nodeBackend } from '@anyevent/backend-node';
import { Handle, socketPair } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { expect } from 'vitest';
import { testOnNode as test, testOn } from '../../../../../test/support/backends.ts';
import { open, turns, warnings } from './kit.ts';

const testWithoutTls = testOn(() => defineBackend('plain', nodeBackend().loop, {}));

testWithoutTls('an error that startTls gives its caller is not logged as well', async () => {
  const logged = warnings();
  await expect(open().handle.startTls('connect')).rejects.toMatchObject({ code: 'ENOTSUP' });
  const { handle } = open();
  handle.pushShutdown();
  await expect(handle.startTls('connect')).rejects.toMatchObject({ code: 'EPIPE' });
  expect(logged).toEqual([]);
  open({ tls: 'connect' });
  expect(logged).toEqual([expect.stringMatching(/has no onError: ENOTSUP/)]);
});

test('a subclass whose method or field hides a callback or a setting gets one warning for each', async () => {
  const logged = warnings();
  class Base extends Handle {
    onEof() {}
  }
  class Client extends Base {
    timeout = 5000;
    greeting = 'hello';
  }
  class Proper extends Handle {
    constructor(options) {
      super(options);
      this.onEof = () => {};
    }
    get linger() {
      return super.linger;
    }
  }
  const handles = [Client, Client, Proper].map((Type) => new Type({ stream: socketPair()[0] }));
  await turns();
  expect(logged).toEqual([
    expect.stringMatching(/the method onEof of Client hides/),
    expect.stringMatching(/the field timeout of Client hides/),
  ]);
  for (const handle of handles) handle.destroy();
});
