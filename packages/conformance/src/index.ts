/**
 * The checks that a backend must pass, and a function that runs them. See docs/reference/backends.md.
 * @module
 */

export { checks } from './checks/index.js';
export type { Check } from './harness/check.js';
export { runConformance } from './run.js';
