// A name server on loopback, so that no check queries the system's resolver.
import type { DnsOptions, DnsRecords } from '@anyevent/core';
import type { CheckContext } from '../harness/context.js';
import { builtin } from '../harness/host.js';
import { Question } from './dns-wire.js';

/** The records of each name. A name that is not listed does not exist. */
export type Zone = Record<string, { [K in keyof DnsRecords]?: DnsRecords[K][] | 'SERVFAIL' }>;

function answer(zone: Zone, query: Uint8Array): Uint8Array {
  const question = new Question(query);
  const records = zone[question.name];
  return question.reply(records ? (records[question.type] ?? []) : 'NXDOMAIN');
}

/** Serves `zone`, or never answers if there is none. Returns the options that direct a query to this server. */
export function nameServer(ctx: CheckContext, zone?: Zone): Promise<DnsOptions> {
  const socket = builtin('node:dgram').createSocket('udp4');
  ctx.defer(() => socket.close());
  if (zone) socket.on('message', (query, from) => socket.send(answer(zone, query), from.port, from.address));
  return new Promise((resolve, reject) => {
    socket.on('error', reject).bind(0, '127.0.0.1', () => resolve({ servers: [`127.0.0.1:${socket.address().port}`] }));
  });
}
