import { isLoopback, isWildcard } from './addresses.js';

/** A name and an address on the network. It stays the same when the machine crashes and restarts. */
export class Machine {
  readonly name: string;
  readonly ip: string;

  constructor(name: string, ip: string) {
    this.name = name;
    this.ip = ip;
  }

  owns(host: string): boolean {
    return host === this.ip || isLoopback(host) || isWildcard(host);
  }
}
