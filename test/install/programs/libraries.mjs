// Uses the packages that load something on demand: HTTP with gzip, CBOR and the simulator.
import '@anyevent/backend-node/register';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { simulate } from '@anyevent/backend-pure/sim';
import { cbor } from '@anyevent/cbor';
import { Handle, now, sleep, socketPair } from '@anyevent/core';
import { httpRequest } from '@anyevent/http';

const server = createServer((_, response) => response.setHeader('content-encoding', 'gzip').end(gzipSync('unzipped')));

server.unref().listen(0, '127.0.0.1', async () => {
  const response = await httpRequest(`http://127.0.0.1:${server.address().port}`, { proxy: false });

  const [writer, reader] = socketPair().map((stream) => new Handle({ stream }));
  writer.pushWrite(cbor(), { answer: 42 });
  const { answer } = await reader.read(cbor());

  const hours = await simulate({}, async () => {
    const start = now();
    await sleep(7_200_000);
    return Math.round((now() - start) / 3_600_000);
  });
  console.log(response.text(), answer, hours);
});
