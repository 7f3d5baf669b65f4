export { checks } from './checks/index.js';
export type { Check } from './harness/check.js';
export { runConformance } from './run.js';
