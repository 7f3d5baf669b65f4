// Packs the built packages into the folder given, or into dist/.
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { packages, root, run } from './run.mjs';

const folder = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? join(root, 'dist'));
mkdirSync(folder, { recursive: true });
run('npm', ['pack', '--pack-destination', folder, ...packages]);
console.log(`Packed ${packages.length} packages into ${folder}`);
