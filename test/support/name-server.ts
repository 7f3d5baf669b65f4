import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { Question } from '../../packages/conformance/src/peers/dns-wire.js';

/**
 * A name server on loopback, for the length of the current test. `zone[name][type]` is a list of records, 'SERVFAIL',
 * or a function that is awaited for either. `questions` lists what was asked.
 */
export async function nameServer(zone) {
  const socket = createSocket('udp4');
  const questions = [];
  let open = true;
  socket.on('message', async (query, from) => {
    const question = new Question(query);
    const { name, type } = question;
    questions.push(`${type} ${name}`);
    const entry = zone[name] ? (zone[name][type] ?? []) : 'NXDOMAIN';
    const answer = typeof entry === 'function' ? await entry() : entry;
    if (open) socket.send(question.reply(answer), from.port, from.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    open = false;
    socket.close();
  });
  return { servers: [`127.0.0.1:${socket.address().port}`], questions };
}

/** An entry of a zone whose question gets no answer. */
export const silence = () => new Promise(() => {});
