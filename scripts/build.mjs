// Builds the published packages alone, which is all that an install from a git URL needs.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root, tsc } from './run.mjs';

tsc(...readdirSync(join(root, 'packages')).map((name) => join('packages', name)));
