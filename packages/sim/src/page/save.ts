import { environment, saveFile } from '#host/system';
import { messageOf } from '../report/failure.js';
import type { Run } from '../run.js';
import { toHtml } from './page.js';

/** Returns an FNV-1a hash. Many tests fail on the same seed, and none may overwrite another's page. */
function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

/** Writes the page into the folder ANYEVENT_TRACE, if that is set. Returns the remark for the failure's message. */
export function savePage(run: Run): string[] {
  const folder = environment('ANYEVENT_TRACE');
  if (!folder) return [];
  try {
    const page = toHtml(run);
    return [`Its page is ${saveFile(folder, `seed-${run.settings.seed}-${digest(page)}.html`, page)}`];
  } catch (error) {
    // The failure matters more than its page.
    return [`Its page could not be written to ANYEVENT_TRACE, ${folder}: ${messageOf(error)}`];
  }
}
