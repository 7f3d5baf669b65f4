import { expect } from 'vitest';
import { example } from './example.ts';
import { dial, eventually } from './websockets.ts';

/** Runs the chat example for the length of the current test. */
export async function startChat(backend) {
  const server = example('chat', [], { backend });
  const [, page, port, url] = await server.printed(/page: +(\S+:(\d+)\/)\s+WebSocket: (\S+)NAME\n/);
  expect(server.output.stdout).toContain(`on the ${backend} backend`);

  /** A client of `ws`, once the room has announced it. */
  async function join(name, options = {}) {
    const member = await dial(url + encodeURIComponent(name), options);
    member.heard = () => member.messages.map(({ data }) => JSON.parse(data));
    member.hears = (text, from = undefined) => eventually(() => expect(member.heard()).toContainEqual({ from, text }));
    await member.hears(`${name} joined`);
    return member;
  }
  return { ...server, port, page, url, join };
}
