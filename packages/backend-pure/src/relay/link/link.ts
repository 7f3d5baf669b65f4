import { availableParallelism } from 'node:os';
import { type ChannelEnd, ChannelReader, ChannelWriter } from './channel.js';

/**
 * How long, in ms, a thread spins for the other's answer before it sleeps. Waking a thread takes longer than a round
 * trip on loopback. With one processor, spinning would only keep the other thread from running.
 */
export const SPIN_TIME = availableParallelism() > 1 ? 0.1 : 0;

/** One thread's ends of the two channels. */
export interface LinkEnds {
  incoming: ChannelEnd;
  outgoing: ChannelEnd;
}

/** A receiver of messages, with one method for each message that it handles. */
export type Endpoint<Messages> = { [Name in keyof Messages]?: (value: Messages[Name]) => void };

/** Joins endpoints in two threads. The two halves of a stream, an operation or a session have the same id. */
export abstract class ThreadLink<Outgoing, Incoming, E extends Endpoint<Incoming> = Endpoint<Incoming>> {
  readonly endpoints = new Map<number, E>();
  protected readonly reader: ChannelReader;
  protected readonly writer: ChannelWriter;

  constructor({ incoming, outgoing }: LinkEnds) {
    this.reader = new ChannelReader(incoming);
    this.writer = new ChannelWriter(outgoing);
  }

  send<Name extends keyof Outgoing & string>(id: number, name: Name, value: Outgoing[Name]): void {
    this.writer.send(id, name, value);
  }

  /** Delivers pending messages to their endpoints. Returns whether there were any. */
  protected deliver(): boolean {
    return this.reader.drain(this.route);
  }

  /** Handles a message whose endpoint was removed before the message arrived. */
  protected onUnknownEndpoint(_id: number, _name: keyof Incoming, _value: unknown): void {}

  private readonly route = (id: number, name: string, value: unknown): void => {
    const endpoint = this.endpoints.get(id);
    const key = name as keyof Incoming;
    if (endpoint) endpoint[key]?.(value as never);
    else this.onUnknownEndpoint(id, key, value);
  };
}
