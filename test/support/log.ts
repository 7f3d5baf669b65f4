import { setLogger } from '@anyevent/core';
import { onTestFinished } from 'vitest';

/** The errors and warnings that are logged during the rest of the current test, each as 'level: message'. */
export function captureLog() {
  const entries = [];
  const writer = (level) => (message) => entries.push(`${level}: ${message}`);
  setLogger({ error: writer('error'), warn: writer('warn') });
  onTestFinished(() => setLogger({ error: console.error, warn: console.warn }));
  return entries;
}
