import { suitsDirectTls } from '@anyevent/backend-node/internal';
import type { Cancel, Reply, Stream } from '@anyevent/core/backend';
import type { Endpoint } from '../link/link.js';
import { packError } from '../packed-error.js';
import type { Commands, Reports, StreamInfo } from '../protocol.js';
import { StreamPump } from './stream-pump.js';
import type { WorkerLink } from './worker-link.js';

/** One request from the main thread, and any resource that keeps its id afterwards. */
export class Job {
  readonly link: WorkerLink;
  readonly id: number;

  constructor(link: WorkerLink, id: number) {
    this.link = link;
    this.id = id;
  }

  run(work: (job: Job) => Cancel): void {
    let cancel: Cancel;
    this.setEndpoint({ close: () => cancel?.() });
    try {
      cancel = work(this);
    } catch (error) {
      this.fail(error);
    }
  }

  /** Sets the handler of this id's commands. `close` is always the last command. */
  setEndpoint(endpoint: Endpoint<Commands>): void {
    this.link.endpoints.set(this.id, {
      ...endpoint,
      close: (linger) => {
        this.finish();
        endpoint.close?.(linger);
      },
    });
  }

  report<Name extends keyof Reports>(name: Name, value: Reports[Name]): void {
    this.link.send(this.id, name, value);
  }

  /** Creates a Reply for a hook. By default, the result is sent as plain data. */
  reply<T>(onResult: (result: T) => void = (value) => this.resolve(value)): Reply<T> {
    return {
      resolve: (result) => {
        this.finish();
        onResult(result);
      },
      reject: (error) => this.fail(error),
    };
  }

  resolve(value: unknown, streams: Stream[] = []): void {
    this.report('resolved', { value, streams: streams.map((stream) => this.share(stream)) });
  }

  fail(error: unknown): void {
    this.finish();
    this.report('failed', packError(error));
  }

  finish(): void {
    this.link.endpoints.delete(this.id);
  }

  /** Makes a stream available to the main thread. */
  share(stream: Stream, id = this.link.nextId(), input = stream): StreamInfo {
    this.link.endpoints.set(id, new StreamPump(this.link, id, stream, input));
    const { kind, localAddress, remoteAddress } = stream;
    return { id, kind, localAddress, remoteAddress, suitsDirectTls: input === stream && suitsDirectTls(stream) };
  }
}
