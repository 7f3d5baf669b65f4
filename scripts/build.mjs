// Builds the published packages alone, which is all that an install from a git URL needs.
import { bundle, packages, tsc } from './run.mjs';

// Checking is `npm run typecheck`'s job. Here it would cost a download of uWebSockets.js, for the sake of its types.
tsc('--noCheck', ...packages);
bundle();
