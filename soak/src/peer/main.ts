// The peer's process: it runs the commands that harness/peer.ts sends. Any failure is uncaught, and ends it.
import { crowdTally, finishCrowd, gatherCrowd, startCrowd } from './crowd.js';
import { floodWebSocket, serveFlood } from './flood.js';
import { holdConnections, pingHeld, releaseHeld, serveCycles, visit } from './lines.js';
import { download, pump, serveSlowly, upload } from './transfer.js';
import { finishVisitors, startVisitors } from './visitors.js';

const commands = {
  crowdTally,
  download,
  finishCrowd,
  finishVisitors,
  floodWebSocket,
  gatherCrowd,
  holdConnections,
  pingHeld,
  pump,
  releaseHeld,
  serveCycles,
  serveFlood,
  serveSlowly,
  startCrowd,
  startVisitors,
  upload,
  visit,
};

export type Commands = typeof commands;

process.on('message', async ({ id, name, args }: { id: number; name: keyof Commands; args: unknown[] }) => {
  process.send?.({ id, result: await Reflect.apply(commands[name], undefined, args) });
});
process.on('disconnect', () => process.exit());
process.on('uncaughtException', (error) => {
  // If it was the process under test that died, its error is the one to read, and 'disconnect' comes first.
  setTimeout(() => {
    console.error(error);
    process.exit(1);
  }, 200);
});
