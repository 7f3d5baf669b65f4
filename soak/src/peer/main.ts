// The peer's process: it runs the commands that harness/peer.ts sends. Any failure is uncaught, and ends it.
import { connectEchoClients, echoClientTally, finishEchoClients, startEchoClients } from './echo-clients.js';
import { floodWebSocket, serveFlood } from './flood.js';
import { connectMany, holdConnections, pingHeld, releaseHeld, serveCycles } from './lines.js';
import { finishLoadClients, startLoadClients } from './load-clients.js';
import { runSubscribers } from './subscribers.js';
import { download, pump, serveSlowly, upload } from './transfer.js';

const commands = {
  echoClientTally,
  download,
  finishEchoClients,
  finishLoadClients,
  floodWebSocket,
  connectEchoClients,
  holdConnections,
  pingHeld,
  pump,
  releaseHeld,
  runSubscribers,
  serveCycles,
  serveFlood,
  serveSlowly,
  startEchoClients,
  startLoadClients,
  upload,
  connectMany,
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
