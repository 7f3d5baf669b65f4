import * as ae from '@anyevent/core';
import { type Loop, Stream } from '@anyevent/core/backend';
import type { Dice } from '../harness/dice.js';

/** A stream that holds each write for a while, as one with a thread or a full pipe behind it does, and may then lose it. */
export class SlowStream extends Stream {
  /** The write that was lost. */
  lost: Uint8Array | undefined;
  private readonly below: ae.ByteStream;
  private readonly dice: Dice;
  private readonly risk: number;
  private reader: ae.Watcher | undefined;
  /** What is to follow the write that it holds. */
  private afterwards: 'shutdown' | 'close' | undefined;

  /** `below` must have room for anything. `risk` is the share of writes that fail. */
  constructor(loop: Loop, below: ae.ByteStream, dice: Dice, risk: number) {
    super(loop);
    this.below = below;
    this.dice = dice;
    this.risk = risk;
  }

  get kind(): 'pipe' {
    return 'pipe';
  }

  protected get hasRoom(): boolean {
    return !this.sending;
  }

  protected send(bytes: Uint8Array): number {
    const copy = new Uint8Array(bytes);
    this.setSending(true);
    ae.timer(this.dice.pick([0, 1, 3]), () => this.pass(copy));
    return copy.length;
  }

  protected sendEnd(): void {
    this.afterwards = 'shutdown';
    this.goOn();
  }

  protected release(): void {
    this.reader?.stop();
    this.afterwards = 'close';
    this.goOn();
  }

  protected override resume(): void {
    this.reader = ae.io(this.below, 'r', (watcher) => {
      const bytes = this.below.read();
      if (bytes === 'eof') this.receiveEnd();
      if (bytes === 'eof' || (bytes !== 'again' && !this.receive(bytes))) watcher.stop();
    });
  }

  private pass(bytes: Uint8Array): void {
    try {
      if (this.dice.chance(this.risk)) throw new ae.AnyEventError('EIO', 'the write failed late');
      this.below.write(bytes);
    } catch (error) {
      this.lost = bytes;
      this.failWrites(error);
    }
    this.setSending(false);
    this.goOn();
  }

  private goOn(): void {
    if (!this.sending && this.afterwards) this.below[this.afterwards]();
  }
}
