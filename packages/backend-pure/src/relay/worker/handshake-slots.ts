import type { TlsInfo } from '@anyevent/core/backend';
import type { ExchangeInfo } from '../protocol.js';

const SLOTS = 1024;

/** Tracks which handshakes the main thread knows, so that a connection's certificates are not copied for each request. */
export class HandshakeSlots {
  private readonly infos: TlsInfo[] = [];
  private readonly slots = new Map<TlsInfo | undefined, number>();
  private next = 0;

  pack(info: TlsInfo): ExchangeInfo['tls'] {
    const known = this.slots.get(info);
    if (known !== undefined) return { slot: known, info: undefined };
    const slot = this.next;
    this.next = (slot + 1) % SLOTS;
    this.slots.delete(this.infos[slot]);
    this.slots.set(info, slot);
    this.infos[slot] = info;
    return { slot, info };
  }
}
