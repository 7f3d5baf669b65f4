import { uwsBackend } from '@anyevent/backend-uws';

function findProblem() {
  try {
    uwsBackend();
    return undefined;
  } catch (error) {
    if (process.env.CI) throw error;
    console.warn(`Skipping the tests of the uws backend: ${error.message}`);
    return error;
  }
}

/** For `describe.skipIf`. Where uWebSockets.js does not load, importing this says so, or throws if CI is set. */
export const uwsMissing = findProblem() !== undefined;
