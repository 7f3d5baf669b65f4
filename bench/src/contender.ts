// Runs one contender, `<module>/<export>`, and prints its figures.
import type { Contender } from './measure.js';

const [module, name = ''] = (process.argv[2] ?? '').split('/');
const contenders: Record<string, Contender> = await import(`./contenders/${module}.js`);
const figures = await (contenders[name] as Contender)();
process.stdout.write(JSON.stringify(figures), () => process.exit(0));
