// A client of the `serving` scenario that speaks HTTP, on one connection until it misbehaves.
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { Agent, type ClientRequest, type IncomingMessage, type RequestOptions, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { checkBody } from '../harness/frames.js';
import { KiB } from '../harness/report.js';
import { FEED, MAX_SIZE, makeBody } from '../harness/serving-protocol.js';
import { type LoadClient, randomSize, stallDelay } from './load-client.js';
import { dialTcp, LOOPBACK } from './sockets.js';

const PIPELINED = 500;

export class HttpLoadClient implements LoadClient {
  /** uWS may close a connection that is idle for 8 s. */
  readonly stepDelay = [3000, 6000] as const;
  private readonly agent = new Agent({ keepAlive: true, maxSockets: 1 });
  private readonly port: number;
  private serial = 0;

  constructor(port: number) {
    this.port = port;
  }

  exchange(): Promise<void> {
    return this.echo(async () => {});
  }

  /** Stalls in the middle of a request, or before reading a long reply. */
  async stall(): Promise<void> {
    if (randomInt(10) > 0) return this.echo(stallDelay);
    const response = await responseTo(this.open({ path: '/feed' }).end());
    await stallDelay();
    const feed = await buffer(response);
    assert.equal(feed.length, FEED.frames * FEED.size, 'a feed was cut short');
    for (let serial = 0; serial < FEED.frames; serial++) {
      checkBody(feed.subarray(serial * FEED.size, (serial + 1) * FEED.size), serial);
    }
  }

  /** Sends a body or a head over its limit, or many pipelined requests. */
  async flood(): Promise<void> {
    const kind = randomInt(3);
    if (kind === 0) {
      const outgoing = this.open({ method: 'POST', path: '/echo?serial=0' }).end(Buffer.alloc(2 * MAX_SIZE));
      const response = await responseTo(outgoing);
      await buffer(response);
      return assert.equal(response.statusCode, 413);
    }
    const head = (path: string, fields = ''): string => `GET ${path} HTTP/1.1\r\nHost: soak\r\n${fields}\r\n`;
    if (kind === 1)
      return assert.match(await this.raw(head('/', `Big: ${'x'.repeat(20 * KiB)}\r\n`), /\n/), /^\S+ 431/);
    const paths = Array.from({ length: PIPELINED }, (_, index) => `/number/${index};`);
    const replies = await this.raw(paths.map((path) => head(path)).join(''), new RegExp(`${paths.at(-1)}$`));
    assert.deepEqual(replies.match(/\/number\/\d+;/g), paths, 'pipelined replies were lost or overtaken');
  }

  /** Resets the connection in the middle of a request or of the reply. */
  async reset(): Promise<void> {
    const isUpload = randomInt(4) > 0;
    const outgoing = this.open(isUpload ? { method: 'POST', path: '/echo?serial=0' } : { path: '/feed' });
    outgoing.on('error', () => {});
    if (isUpload) await new Promise((sent) => outgoing.setHeader('content-length', 100).write('half', sent));
    else (await responseTo(outgoing.end())).on('error', () => {});
    outgoing.socket?.resetAndDestroy();
  }

  async leave(): Promise<void> {
    this.agent.destroy();
  }

  private async echo(between: () => Promise<void>): Promise<void> {
    const serial = this.serial++;
    const body = makeBody(serial, randomSize());
    const outgoing = this.open({ method: 'POST', path: `/echo?serial=${serial}` });
    const response = responseTo(outgoing);
    outgoing.setHeader('content-length', body.length).write(body.subarray(0, 4));
    await between();
    outgoing.end(body.subarray(4));
    assert(body.equals(await buffer(await response)), 'a reply was not the echo of its request');
  }

  private open(options: RequestOptions): ClientRequest {
    return request({ host: LOOPBACK, port: this.port, agent: this.agent, ...options });
  }

  /** Sends `text` on another connection, and reads until `end` matches. */
  private async raw(text: string, end: RegExp): Promise<string> {
    const { stream } = await dialTcp(this.port);
    let input = '';
    stream.write(text);
    for await (const piece of stream) {
      input += piece;
      if (end.test(input)) break;
    }
    return input;
  }
}

async function responseTo(outgoing: ClientRequest): Promise<IncomingMessage> {
  return (await once(outgoing, 'response'))[0];
}
