// Two Handles talk over a simulated connection, a narrow socketPair or a slow stream, while the seed decides what is done to them.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import { type DnsHooks, defineBackend } from '@anyevent/core/backend';
import { explore, type Sim } from '@anyevent/sim';
import type { Tally } from '../harness/report.js';
import { Rng } from '../harness/rng.js';
import * as actions from './actions.js';
import { Direction } from './direction.js';
import { FORMATS } from './formats.js';
import { mockTls } from './mock-tls.js';
import { DELIBERATE_ERROR, ModelledHandle, type SharedRun, type Upgrade } from './modelled-handle.js';
import { SlowStream } from './slow-stream.js';
import { advanceUpgrade } from './tls-actions.js';
import { hostWrongAddress, wrongAddressFirst } from './wrong-address.js';

/** Long enough for everything under way to arrive. */
const QUIET = 600;
const LINGER = 5000;
const TLS = { verify: false, requireCloseNotify: true };
const NOTES_SHOWN = 60;

class Run implements SharedRun {
  readonly rng: Rng;
  readonly seen: Tally;
  readonly faultFree: boolean;
  readonly largestFrame: number;
  readonly hasTls: boolean;
  tlsOn: boolean;
  upgrade: Upgrade | undefined;
  stoppingTls: ae.Future<void>[] | undefined;
  private readonly sim: Sim;
  private readonly overTcp: boolean;
  private readonly directions: [Direction, Direction];
  private readonly parties: ModelledHandle[] = [];
  private readonly weightedActions: string[];
  private readonly notes: string[] = [];
  /** How many more actions callbacks may perform. */
  private reactions = 0;

  constructor(sim: Sim, seen: Tally) {
    const rng = new Rng(sim.random);
    this.sim = sim;
    this.seen = seen;
    this.rng = rng;
    this.faultFree = rng.chance(0.5);
    this.overTcp = rng.chance(0.6);
    this.hasTls = rng.chance(0.5);
    this.tlsOn = this.hasTls && rng.chance(0.6);
    this.largestFrame = this.overTcp ? 600_000 : 2000;
    this.directions = [new Direction(rng.pick(FORMATS)), new Direction(rng.pick(FORMATS))];
    // Each run leaves some actions out and favours others, which reaches states that an even mix would not.
    const weighted = Object.keys(actions.SAFE_ACTIONS).flatMap((name) => Array(rng.below(4)).fill(name));
    this.weightedActions = [...weighted, ...Array(4 + rng.below(12)).fill('write')];
  }

  /** The recent actions, for a failure's message. */
  get history(): string {
    const formats = this.directions.map(({ format }) => format.name).join(' and ');
    const setting = `${this.faultFree ? 'without faults' : 'with faults'}, over ${this.overTcp ? 'TCP' : 'a pair'}${this.hasTls ? ' and TLS' : ''}, with ${formats}`;
    return [setting, ...this.notes.slice(-NOTES_SHOWN)].join('\n');
  }

  note(text: string): void {
    this.notes.push(`${ae.now().toFixed(1)} ${text}`);
  }

  react(party: ModelledHandle): void {
    party.act(() => advanceUpgrade(party));
    for (; this.reactions > 0 && this.rng.chance(0.4); this.randomAction(party)) this.reactions--;
  }

  async execute(): Promise<void> {
    await this.connect();
    for (let rounds = 1 + this.rng.below(3); rounds > 0; rounds--) {
      await this.runRound();
      await this.waitUntilQuiet();
      await this.completeSteps();
      this.checkProgress();
    }
    await this.finish();
    for (const party of this.parties) party.act(() => actions.close(party));
    await ae.sleep(4 * LINGER);
    for (const party of this.parties) party.audit();
    for (const direction of this.directions) direction.audit();
    this.seen.add('frames written', this.directions[0].sent.length + this.directions[1].sent.length);
  }

  private async connect(): Promise<void> {
    const [up, down] = this.directions;
    const join = (name: string, options: ae.HandleOptions, atWrongAddress = false): void => {
      const [input, output] = name === 'client' ? [down, up] : [up, down];
      const tls = this.tlsOn ? (name === 'client' ? 'connect' : 'accept') : undefined;
      const { name: backend, loop, hooks } = ae.currentBackend();
      const dns = atWrongAddress ? wrongAddressFirst(hooks.dns as DnsHooks) : (hooks.dns as DnsHooks);
      defineBackend(backend, loop, { ...hooks, dns, tls: mockTls(this.rng) });
      const party = new ModelledHandle(name, this, input, output, { ...options, tls, tlsOptions: TLS, linger: LINGER });
      party.atWrongAddress = atWrongAddress;
      this.parties.push(party);
      // Without onEof a standing reader closes at the end of the stream, which the model does not follow.
      party.act(() => actions.watchEnd(party));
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
      const atWrongAddress = this.rng.chance(0.2);
      if (atWrongAddress) hostWrongAddress(this.sim, greeting);
      this.sim.host('client', () => join('client', { connect: 'server:1' }, atWrongAddress));
    } else if (this.rng.chance(0.4)) {
      const slow = (below: ae.ByteStream): SlowStream =>
        new SlowStream(ae.currentBackend().loop, below, this.rng, this.faultFree ? 0 : 0.05);
      const [near, far] = ae.socketPair({ capacity: Infinity });
      join('client', { stream: slow(near) });
      join('server', { stream: slow(far) });
    } else {
      const [near, far] = ae.socketPair({ capacity: this.rng.pick([7, 100, 65_536]) });
      join('client', { stream: near });
      join('server', { stream: far });
    }
    await Promise.resolve();
  }

  private randomAction(party: ModelledHandle): void {
    const disruptive = !this.faultFree && this.rng.chance(0.03);
    const name = this.rng.pick(disruptive ? Object.keys(actions.DISRUPTIVE_ACTIONS) : this.weightedActions);
    this.perform(party, (actions.DISRUPTIVE_ACTIONS[name] ?? actions.SAFE_ACTIONS[name]) as actions.Action, name);
  }

  private perform(party: ModelledHandle, action: actions.Action, name = action.name): void {
    this.note(`${party.name}: ${name}`);
    party.act(() => action(party));
    party.act(() => advanceUpgrade(party));
  }

  private async runRound(): Promise<void> {
    const { rng } = this;
    this.reactions = rng.pick([0, 10, 40]);
    for (let left = rng.below(50); left > 0; left--) {
      this.randomAction(rng.pick(this.parties));
      if (this.overTcp && rng.chance(0.04)) this.fault();
      if (rng.chance(0.5)) await ae.sleep(rng.pick([0, 0, 1, 4, 25]));
    }
  }

  private fault(): void {
    const { rng, sim } = this;
    if (!this.faultFree && rng.chance(0.15)) {
      const party = rng.pick(this.parties);
      this.note(`${party.name} crashes`);
      this.seen.add('crashes');
      party.observe();
      party.crashed = true;
      sim.crash(party.name);
    } else {
      sim[rng.pick(['partition', 'heal'] as const)]('client', 'server');
    }
  }

  private async waitUntilQuiet(): Promise<void> {
    if (this.overTcp) this.sim.heal('client', 'server');
    await ae.sleep(20);
    this.reactions = 0;
    await ae.sleep(QUIET);
    for (const party of this.parties) party.act(() => {});
  }

  /** Completes a retry or a TLS upgrade that random actions may have left half done. */
  private async completeSteps(): Promise<void> {
    const [first] = this.parties;
    if (first?.atWrongAddress) {
      this.perform(first, actions.retry);
      await this.waitUntilQuiet();
    }
    for (let step = 0; step < 4 && this.upgrade; step++) {
      for (const party of this.parties)
        for (const action of [actions.readEach, actions.startRead]) this.perform(party, action);
      await this.waitUntilQuiet();
    }
    assert(!(this.faultFree && this.upgrade), 'the frames before a start of TLS never came');
  }

  /** Once all is quiet, a waiting reader must have every frame. This finds a lost wake-up before an action hides it. */
  private checkProgress(): void {
    if (this.faultFree)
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
      const wantsFrames = reader.standing || reader.input.queue.some((read) => !read.discards);
      if (wantsFrames && reader.pausedAt === undefined) {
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

  /** Both read to the end, after one closes or both shut down. In a fault-free run, every frame then arrives. */
  private async finish(): Promise<void> {
    const closer = this.overTcp && this.rng.chance(0.5) ? this.rng.pick(this.parties) : undefined;
    for (const party of this.parties) {
      while (this.faultFree && party.output.surplus < 0) this.perform(party, actions.write);
      if (party === closer) continue;
      this.perform(party, actions.readEach);
      this.perform(party, actions.startRead);
    }
    if (closer) this.perform(closer, actions.close);
    else for (const party of this.parties) this.perform(party, actions.pushShutdown);
    await this.waitUntilQuiet();
    if (!this.faultFree) return;
    for (const party of this.parties.filter((each) => each !== closer)) {
      assert(party.input.caughtUp, `the ${party.name} missed frames`);
      assert(party.input.endSeen || party.input.surplus < 0, `the ${party.name} missed the end of the stream`);
      if (!closer) assert(party.handle.destroyed, `the ${party.name} stayed open after both had shut down`);
    }
    this.seen.add('clean ends');
  }

  other(party: ModelledHandle): ModelledHandle {
    return this.parties.find((each) => each !== party) as ModelledHandle;
  }
}

/** Runs `runs` seeds starting at `seed`, and counts in `seen` the situations that they covered. */
export async function exploreHandles(seed: number, runs: number, seen: Tally): Promise<void> {
  let run: Run | undefined;
  ae.setLogger({ warn: () => seen.add('warnings') });
  using _ = ae.onUncaught((error) => {
    if (error !== DELIBERATE_ERROR) throw error;
  });
  try {
    await explore({ seed, runs }, (sim) => {
      run = new Run(sim, seen);
      return run.execute();
    });
  } catch (cause) {
    throw new Error(`the model was violated in a run ${run?.history}`, { cause });
  }
}
