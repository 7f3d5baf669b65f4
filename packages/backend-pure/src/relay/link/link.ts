import { availableParallelism } from 'node:os';
import { type LaneEnd, LaneReader, LaneWriter } from './lane.js';

/**
 * How long, in ms, a thread spins for the other's answer before it sleeps. Waking a thread takes longer than a
 * round trip on loopback does. With one processor, spinning would only keep the other thread from running.
 */
export const SPIN_TIME = availableParallelism() > 1 ? 0.1 : 0;

/** One thread's part of a link. */
export interface LinkEnds {
  incoming: LaneEnd;
  outgoing: LaneEnd;
}

/** Something that messages are addressed to. It has a method for each that it takes. */
export type Endpoint<Messages> = { [Name in keyof Messages]?: (value: Messages[Name]) => void };

/** Joins endpoints in two threads. The two halves of a stream, an operation or a session have the same id. */
export abstract class Link<Outgoing, Incoming, E extends Endpoint<Incoming> = Endpoint<Incoming>> {
  readonly endpoints = new Map<number, E>();
  protected readonly reader: LaneReader;
  protected readonly writer: LaneWriter;

  constructor({ incoming, outgoing }: LinkEnds) {
    this.reader = new LaneReader(incoming);
    this.writer = new LaneWriter(outgoing);
  }

  send<Name extends keyof Outgoing & string>(id: number, name: Name, value: Outgoing[Name]): void {
    this.writer.send(id, name, value);
  }

  /** Hands the messages that have come to their endpoints, and says whether there were any. */
  protected deliver(): boolean {
    return this.reader.drain(this.route);
  }

  /** Takes a message whose endpoint had gone by the time it came. */
  protected stray(_id: number, _name: keyof Incoming, _value: unknown): void {}

  private readonly route = (id: number, name: string, value: unknown): void => {
    const endpoint = this.endpoints.get(id);
    const key = name as keyof Incoming;
    if (endpoint) endpoint[key]?.(value as never);
    else this.stray(id, key, value);
  };
}
