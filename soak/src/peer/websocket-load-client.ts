// A client of the `serving` scenario that has its WebSocket messages echoed. Every other message is text.
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { WebSocket } from 'ws';
import { checkBody, MAX_PAYLOAD } from '../harness/frames.js';
import { MAX_SIZE, makeBody } from '../harness/serving-protocol.js';
import { type LoadClient, randomSize, stallDelay } from './load-client.js';
import { LOOPBACK } from './sockets.js';

export class WebSocketLoadClient implements LoadClient {
  readonly stepDelay = [3000, 15_000] as const;
  private readonly socket: WebSocket;
  private readonly tcp: Socket;
  private sent = 0;
  private echoed = 0;
  private leaving = false;

  static async connect(port: number): Promise<WebSocketLoadClient> {
    const socket = new WebSocket(`ws://${LOOPBACK}:${port}/messages`);
    const [[response]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'open')]);
    return new WebSocketLoadClient(socket, response.socket);
  }

  private constructor(socket: WebSocket, tcp: Socket) {
    this.socket = socket;
    this.tcp = tcp;
    socket.on('close', (code) => assert(this.leaving, `the server ended a healthy WebSocket, with ${code}`));
    socket.on('message', (data: Buffer, isBinary) => {
      assert.equal(isBinary, this.echoed % 2 === 0, 'a message changed its type');
      checkBody(isBinary ? data : Buffer.from(String(data), 'base64'), this.echoed++);
    });
  }

  async exchange(): Promise<void> {
    for (let left = randomInt(1, 4); left > 0; left--) this.send(randomSize());
  }

  /** Stops reading. Now and then it sends more than the kernel holds meanwhile. */
  async stall(): Promise<void> {
    this.socket.pause();
    for (let left = randomInt(20) === 0 ? 64 : 1; left > 0; left--) this.send(randomInt(MAX_PAYLOAD));
    await stallDelay();
    this.socket.resume();
  }

  /** Sends thousands of tiny messages, and then one over the limit. */
  async flood(): Promise<void> {
    for (let left = 2000; left > 0; left--) this.send(0);
    await this.end(1009, () => this.socket.send(Buffer.alloc(MAX_SIZE + 1)));
  }

  /** Resets the connection in the middle of a frame. */
  async reset(): Promise<void> {
    this.leaving = true;
    this.tcp.write(Buffer.of(0x82, 0x80 | 100, 0, 0, 0, 0, 1, 2, 3));
    this.tcp.resetAndDestroy();
  }

  async leave(): Promise<void> {
    if (!this.leaving) await this.end(1000, () => this.socket.close(1000));
  }

  private async end(code: number, cause: () => void): Promise<void> {
    while (this.echoed < this.sent) await once(this.socket, 'message');
    this.leaving = true;
    cause();
    assert.equal((await once(this.socket, 'close'))[0], code);
  }

  private send(size: number): void {
    const body = makeBody(this.sent, size);
    this.socket.send(this.sent++ % 2 === 0 ? body : body.toString('base64'));
  }
}
