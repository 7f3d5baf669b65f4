// Two Handles talk over a simulated connection, a narrow socketPair or a slow stream, while the seed decides what is done to them.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import { type DnsHooks, defineBackend } from '@anyevent/core/backend';
import { explore, type Sim } from '@anyevent/sim';
import { Dice } from '../harness/dice.js';
import type { Tally } from '../harness/report.js';
import { Direction } from './direction.js';
import { FORMATS } from './formats.js';
import { mockTls } from './mock-tls.js';
import * as moves from './moves.js';
import { type Game, HARMLESS, Party, type Upgrade } from './party.js';
import { SlowStream } from './slow-stream.js';
import { advanceUpgrade } from './tls-moves.js';
import { hostWrongAddress, wrongAddressFirst } from './wrong-address.js';

/** Long enough for everything under way to arrive. */
const QUIET = 600;
const LINGER = 5000;
const TLS = { verify: false, requireCloseNotify: true };
const NOTES_SHOWN = 60;

class Run implements Game {
  readonly dice: Dice;
  readonly seen: Tally;
  readonly gentle: boolean;
  readonly largestFrame: number;
  readonly hasTls: boolean;
  tlsOn: boolean;
  upgrade: Upgrade | undefined;
  stoppingTls: ae.Future<void>[] | undefined;
  private readonly sim: Sim;
  private readonly overTcp: boolean;
  private readonly directions: [Direction, Direction];
  private readonly parties: Party[] = [];
  private readonly repertoire: string[];
  private readonly notes: string[] = [];
  /** How many more moves callbacks may make. */
  private reactions = 0;

  constructor(sim: Sim, seen: Tally) {
    const dice = new Dice(sim.random);
    this.sim = sim;
    this.seen = seen;
    this.dice = dice;
    this.gentle = dice.chance(0.5);
    this.overTcp = dice.chance(0.6);
    this.hasTls = dice.chance(0.5);
    this.tlsOn = this.hasTls && dice.chance(0.6);
    this.largestFrame = this.overTcp ? 600_000 : 2000;
    this.directions = [new Direction(dice.pick(FORMATS)), new Direction(dice.pick(FORMATS))];
    // Each run leaves some moves out and favours others, which reaches states that an even mix would not.
    const weighted = Object.keys(moves.GENTLE_MOVES).flatMap((name) => Array(dice.below(4)).fill(name));
    this.repertoire = [...weighted, ...Array(4 + dice.below(12)).fill('write')];
  }

  /** What was done, for a failure's message. */
  get story(): string {
    const formats = this.directions.map(({ format }) => format.name).join(' and ');
    const setting = `${this.gentle ? 'gentle' : 'rough'}, over ${this.overTcp ? 'TCP' : 'a pair'}${this.hasTls ? ' and TLS' : ''}, with ${formats}`;
    return [setting, ...this.notes.slice(-NOTES_SHOWN)].join('\n');
  }

  note(text: string): void {
    this.notes.push(`${ae.now().toFixed(1)} ${text}`);
  }

  react(party: Party): void {
    party.act(() => advanceUpgrade(party));
    for (; this.reactions > 0 && this.dice.chance(0.4); this.move(party)) this.reactions--;
  }

  async play(): Promise<void> {
    await this.connect();
    for (let rounds = 1 + this.dice.below(3); rounds > 0; rounds--) {
      await this.playRound();
      await this.rest();
      await this.completeSteps();
      this.checkProgress();
    }
    await this.finish();
    for (const party of this.parties) party.act(() => moves.close(party));
    await ae.sleep(4 * LINGER);
    for (const party of this.parties) party.audit();
    for (const direction of this.directions) direction.audit();
    this.seen.add('frames written', this.directions[0].sent.length + this.directions[1].sent.length);
  }

  private async connect(): Promise<void> {
    const [up, down] = this.directions;
    const join = (name: string, options: ae.HandleOptions, misdirected = false): void => {
      const [input, output] = name === 'client' ? [down, up] : [up, down];
      const tls = this.tlsOn ? (name === 'client' ? 'connect' : 'accept') : undefined;
      const { name: backend, loop, hooks } = ae.currentBackend();
      const dns = misdirected ? wrongAddressFirst(hooks.dns as DnsHooks) : (hooks.dns as DnsHooks);
      defineBackend(backend, loop, { ...hooks, dns, tls: mockTls(this.dice) });
      const party = new Party(name, this, input, output, { ...options, tls, tlsOptions: TLS, linger: LINGER });
      party.misdirected = misdirected;
      this.parties.push(party);
      // Without onEof a standing reader closes at the end of the stream, which the model does not follow.
      party.act(() => moves.watchEnd(party));
    };
    if (this.overTcp) {
      this.sim.host('server', async () => {
        const server = await ae.tcpServer({ host: '0.0.0.0', port: 1 }, (stream) => {
          server.stop();
          join('server', { stream });
        });
        ae.timer(LINGER, () => server.stop());
      });
      const greeting = this.tlsOn ? Uint8Array.of(22, 3) : Buffer.from(down.format.writer.encode('0:x')).subarray(0, 2);
      const misdirected = this.dice.chance(0.2);
      if (misdirected) hostWrongAddress(this.sim, greeting);
      this.sim.host('client', () => join('client', { connect: 'server:1' }, misdirected));
    } else if (this.dice.chance(0.4)) {
      const slow = (below: ae.ByteStream): SlowStream =>
        new SlowStream(ae.currentBackend().loop, below, this.dice, this.gentle ? 0 : 0.05);
      const [near, far] = ae.socketPair({ capacity: Infinity });
      join('client', { stream: slow(near) });
      join('server', { stream: slow(far) });
    } else {
      const [near, far] = ae.socketPair({ capacity: this.dice.pick([7, 100, 65_536]) });
      join('client', { stream: near });
      join('server', { stream: far });
    }
    await Promise.resolve();
  }

  private move(party: Party): void {
    const rough = !this.gentle && this.dice.chance(0.03);
    const name = this.dice.pick(rough ? Object.keys(moves.ROUGH_MOVES) : this.repertoire);
    this.perform(party, (moves.ROUGH_MOVES[name] ?? moves.GENTLE_MOVES[name]) as moves.Move, name);
  }

  private perform(party: Party, move: moves.Move, name = move.name): void {
    this.note(`${party.name}: ${name}`);
    party.act(() => move(party));
    party.act(() => advanceUpgrade(party));
  }

  private async playRound(): Promise<void> {
    const { dice } = this;
    this.reactions = dice.pick([0, 10, 40]);
    for (let left = dice.below(50); left > 0; left--) {
      this.move(dice.pick(this.parties));
      if (this.overTcp && dice.chance(0.04)) this.fault();
      if (dice.chance(0.5)) await ae.sleep(dice.pick([0, 0, 1, 4, 25]));
    }
  }

  private fault(): void {
    const { dice, sim } = this;
    if (!this.gentle && dice.chance(0.15)) {
      const party = dice.pick(this.parties);
      this.note(`${party.name} crashes`);
      this.seen.add('crashes');
      party.observe();
      party.crashed = true;
      sim.crash(party.name);
    } else {
      sim[dice.pick(['partition', 'heal'] as const)]('client', 'server');
    }
  }

  private async rest(): Promise<void> {
    if (this.overTcp) this.sim.heal('client', 'server');
    await ae.sleep(20);
    this.reactions = 0;
    await ae.sleep(QUIET);
    for (const party of this.parties) party.act(() => {});
  }

  /** Sees a retry and a start of TLS through, which random moves may have left half done. */
  private async completeSteps(): Promise<void> {
    const [first] = this.parties;
    if (first?.misdirected) {
      this.perform(first, moves.retry);
      await this.rest();
    }
    for (let step = 0; step < 4 && this.upgrade; step++) {
      for (const party of this.parties) for (const move of [moves.readEach, moves.startRead]) this.perform(party, move);
      await this.rest();
    }
    assert(!(this.gentle && this.upgrade), 'the frames before a start of TLS never came');
  }

  /** Once all is quiet, whoever wants frames has them all. This finds a lost wake-up before a later move hides it. */
  private checkProgress(): void {
    if (this.gentle)
      assert.deepEqual(
        this.parties.map((party) => party.ended),
        [false, false],
        'a handle ended',
      );
    for (const party of this.parties.filter((each) => each.lostWrites)) {
      assert(party.ended, `the ${party.name} goes on after its stream lost a write`);
      this.seen.add('writes lost late');
    }
    if (this.parties.length < 2 || this.upgrade || this.parties.some((party) => party.ended)) return;
    // Writes after stopTls wait until both sides have read up to the end of TLS.
    if (this.stoppingTls?.some((stopped) => !stopped.ready)) return;
    for (const reader of this.parties) {
      const writer = this.other(reader);
      const hungry = reader.standing || reader.input.queue.some((read) => !read.discards);
      if (hungry && reader.pausedAt === undefined) {
        assert(reader.input.caughtUp, `the ${reader.name} waits for frames that were written`);
        assert.equal(writer.handle.writeBuffered, 0, `the ${writer.name} keeps bytes that are wanted`);
      }
      if (writer.handle.writeBuffered === 0)
        assert(
          writer.drains.every((drain) => drain.ready),
          'drained() is late',
        );
    }
  }

  /** Both read to the end, after one closes or both shut down. In a gentle run every frame then arrives. */
  private async finish(): Promise<void> {
    const closer = this.overTcp && this.dice.chance(0.5) ? this.dice.pick(this.parties) : undefined;
    for (const party of this.parties) {
      while (this.gentle && party.output.surplus < 0) this.perform(party, moves.write);
      if (party === closer) continue;
      this.perform(party, moves.readEach);
      this.perform(party, moves.startRead);
    }
    if (closer) this.perform(closer, moves.close);
    else for (const party of this.parties) this.perform(party, moves.pushShutdown);
    await this.rest();
    if (!this.gentle) return;
    for (const party of this.parties.filter((each) => each !== closer)) {
      assert(party.input.caughtUp, `the ${party.name} missed frames`);
      assert(party.input.endSeen || party.input.surplus < 0, `the ${party.name} missed the end of the stream`);
      if (!closer) assert(party.handle.destroyed, `the ${party.name} stayed open after both had shut down`);
    }
    this.seen.add('clean ends');
  }

  other(party: Party): Party {
    return this.parties.find((each) => each !== party) as Party;
  }
}

/** Plays `runs` seeds from `seed` on, and counts in `seen` what they came across. */
export async function exploreHandles(seed: number, runs: number, seen: Tally): Promise<void> {
  let run: Run | undefined;
  ae.setLogger({ warn: () => seen.add('warnings') });
  using _ = ae.onUncaught((error) => {
    if (error !== HARMLESS) throw error;
  });
  try {
    await explore({ seed, runs }, (sim) => {
      run = new Run(sim, seen);
      return run.play();
    });
  } catch (cause) {
    throw new Error(`the model was broken in a run that was ${run?.story}`, { cause });
  }
}
