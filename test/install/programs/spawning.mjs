// Spawns a program that needs each of the loader's dependencies.
import '@anyevent/sim/node';
import { mkdirSync, writeFileSync } from 'node:fs';
import { simulate } from '@anyevent/sim';

mkdirSync('service', { recursive: true });
writeFileSync('service/tsconfig.json', '{ "compilerOptions": { "experimentalDecorators": true } }');
writeFileSync('service/greeting.cjs', "exports.greeting = 'hello';");
writeFileSync(
  'service/main.ts',
  "import { greeting } from './greeting.cjs'; @(() => console.log(greeting)) class A {}",
);

const output = await simulate({}, async (sim) => {
  const program = sim.spawn('app', 'service/main.ts');
  await program.exited();
  return program.output;
});
process.stdout.write(output);
