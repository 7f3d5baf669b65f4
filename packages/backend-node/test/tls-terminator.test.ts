// TLS in front of node:http, on the backends that serve with that.
import { once } from 'node:events';
import net from 'node:net';
import { Duplex } from 'node:stream';
import tls from 'node:tls';
import { expect } from 'vitest';
import { certificate } from '../../../test/support/certificate.ts';
import { describeServing } from '../../../test/support/serving.ts';

const { key, cert } = certificate();

const hello = await new Promise((write) => {
  tls.connect({ servername: 'localhost', socket: new Duplex({ read() {}, write }) });
});

describeServing((test) => {
  for (const [name, tlsOptions] of Object.entries({
    'one identity': { key, cert },
    'identities by name': { identities: { localhost: { key, cert } } },
  })) {
    test(`with ${name} and no timeout, a client that half-closes before its request is let go`, async (serve) => {
      const { port } = await serve({ tlsOptions, timeout: 0 }, () => ({}));
      const connect = () => net.connect({ host: '127.0.0.1', port, allowHalfOpen: true });
      for (const sent of ['', hello.subarray(0, 20), hello]) {
        expect(await once(connect().end(sent).resume(), 'close')).toEqual([false]);
      }
      const secured = tls.connect({ socket: connect(), servername: 'localhost', ca: cert });
      await once(secured, 'secureConnect');
      expect(await once(secured.end().resume(), 'close')).toEqual([false]);
    });
  }
});
