// Uses the parts of the simulator that need more than its JavaScript: the loader's dependencies and the C sources.
import '@anyevent/sim/node';
import { writeFileSync } from 'node:fs';
import { Handle, line } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { redis } from '@anyevent/sim/redis';

writeFileSync(
  'writer.mts',
  `import { writeFile } from '@anyevent/core/fs';
   const text: string = 'saved';
   await writeFile('data/note.txt', text, { atomic: true });`,
);

const server = await redis();
try {
  const results = await simulate({}, async (sim) => {
    await sim.spawn('writer', 'writer.mts', { volumes: ['data'] }).exited();
    sim.host('cache', server.serve);
    await sim.listening('cache', 6379);
    const client = new Handle({ connect: 'cache:6379' });
    client.pushWrite('PING\r\n');
    const reply = await client.read(line());
    client.destroy();
    return [sim.disk('writer').readFile('data/note.txt', 'utf8'), reply];
  });
  console.log(...results);
} finally {
  await server.close();
}
