// The cases use node:assert alone, so that any runner on any version of Node can run them.
import { cases as isolation } from './isolation.js';
import { cases as loading } from './loading.js';
import { cases as supervision } from './supervision.js';

export const cases = { ...loading, ...isolation, ...supervision };
