import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root, scratchFolder } from '../support/program.js';
import { codeBlocks, markdownFiles, readPage } from './markdown.js';

export const pages = markdownFiles().map((path) => ({ path, markdown: readPage(path) }));
export const blocks = pages
  .flatMap(({ path, markdown }) => codeBlocks(markdown).map((block) => ({ path, ...block })))
  .filter(({ info }) => /^(ts|typescript)\b/.test(info));

/** A folder outside the checkout, in which the project's packages resolve. */
export function application() {
  const folder = scratchFolder();
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return folder;
}
