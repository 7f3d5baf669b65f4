import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/program.js';

const FENCED = /^( *)(`{3,})([^`\n]*)\n([\s\S]*?)^ *\2 *$/gm;
const SKIPPED = /^(\.git|node_modules|dist)$/;

/** Every Markdown file under `folder`, as a path from the project's root. */
export function markdownFiles(folder = '.') {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return SKIPPED.test(entry.name) ? [] : markdownFiles(path);
    return path.endsWith('.md') ? [path] : [];
  });
}

export const readPage = (path) => readFileSync(join(root, path), 'utf8');

/** The fenced blocks: what follows the opening fence, the code, and the number of the fence's line. */
export function codeBlocks(markdown) {
  return [...markdown.matchAll(FENCED)].map(({ 1: indent, 3: info, 4: code, index }) => ({
    info: info.trim(),
    code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
    line: markdown.slice(0, index).split('\n').length,
  }));
}

/** The anchors that GitHub gives to the headings. */
export function anchors(markdown) {
  const found = new Set();
  for (const [, heading] of markdown.replace(FENCED, '').matchAll(/^#{1,6} +(.*?) *$/gm)) {
    const slug = heading
      .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    let unique = slug;
    for (let repeat = 1; found.has(unique); repeat++) unique = `${slug}-${repeat}`;
    found.add(unique);
  }
  return found;
}

/** The targets of the links and images that are not absolute URLs. */
export function relativeLinks(markdown) {
  const prose = markdown.replace(FENCED, '').replace(/`[^`\n]*`/g, '');
  const links = prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)|\b(?:href|src)="([^"]+)"/gm);
  return [...links]
    .map(([, inline, reference, html]) => inline ?? reference ?? html)
    .filter((link) => !/^[a-z]+:/.test(link));
}

/** The relative links of the page at `path` that lead to no file, or to no heading in it. */
export function brokenLinks(path, markdown) {
  return relativeLinks(markdown).filter((link) => {
    const [file, anchor] = decodeURI(link).split('#');
    if (!file) return !anchors(markdown).has(anchor);
    const target = join(path, '..', file);
    if (!existsSync(join(root, target))) return true;
    return anchor !== undefined && target.endsWith('.md') && !anchors(readPage(target)).has(anchor);
  });
}
