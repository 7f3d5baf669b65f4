// Builds the published packages alone, which is all that an install from a git URL needs.
import { packages, tsc } from './run.mjs';

tsc(...packages);
