// The process under test. It must exit by itself, which shows that the scenario left nothing alive.
import { SCENARIOS, type Scenario } from '../scenarios/index.js';

const [name = '', scale] = process.argv.slice(2);
const { run } = await (SCENARIOS[name] as Scenario).load();
await run(Number(scale));
