import { AnyEventError } from '@anyevent/core/backend';
import { isLoopback, isWildcard } from './addresses.js';
import type { Process } from './process.js';

/** A named place on the network. It outlives the processes that run on it. */
export class Machine {
  readonly name: string;
  readonly ip: string;
  /** Undefined while it is down. */
  process: Process | undefined;

  constructor(name: string, ip: string) {
    this.name = name;
    this.ip = ip;
  }

  owns(host: string): boolean {
    return host === this.ip || isLoopback(host) || isWildcard(host);
  }

  checkOwns(host: string): void {
    if (!this.owns(host)) throw new AnyEventError('EADDRNOTAVAIL', `${host} is not an address of ${this.name}`);
  }
}
