// On real sockets, the target resets its connection in the middle of a body, and the client sees a complete response.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, get, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { createProxyMiddleware } from 'http-proxy-middleware';
import { HOST, listen } from '../loopback.js';

const target = createServer((_request, response) => response.write('one\n'));
const proxy = createServer(createProxyMiddleware({ target: `http://${HOST}:${await listen(target)}` }));

const request = get(`http://${HOST}:${await listen(proxy)}/report`, { agent: false });
const [targetSocket] = await once(target, 'connection');
const response: IncomingMessage = (await once(request, 'response'))[0];
targetSocket.resetAndDestroy();

// If the proxy passed the failure on, reading the body would reject with ECONNRESET.
const body = await text(response);
assert.equal(response.statusCode, 200);
assert.match(body, /^one\nError occurred while trying to proxy/);
console.log(`The client got status 200 with ${JSON.stringify(body)}.`);
