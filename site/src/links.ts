import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const matches = (html: string, pattern: RegExp) => Array.from(html.matchAll(pattern), (match) => match[1] ?? '');

/**
 * Returns the links of the built site that lead to no file of it, or to no anchor in that file. TypeDoc's own check
 * misses links within a page. Links to other sites are not followed.
 */
export function brokenLinks(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file));
  const read = (file: string) => (file.endsWith('.html') ? readFileSync(file, 'utf8') : undefined);
  const pages = new Map(files.map((file) => [file, read(file)]));
  const anchors = new Map([...pages].map(([file, html]) => [file, html && new Set(matches(html, / id="([^"]*)"/g))]));

  function isBroken(page: string, link: string): boolean {
    const url = new URL(link, pathToFileURL(page));
    if (url.protocol !== 'file:') return false;
    const target = join(fileURLToPath(url), url.pathname.endsWith('/') ? 'index.html' : '');
    if (!pages.has(target)) return true;
    const known = anchors.get(target);
    return Boolean(known && url.hash && !known.has(decodeURIComponent(url.hash.slice(1))));
  }

  return [...pages].flatMap(([page, html = '']) =>
    [...new Set(matches(html, /<(?:a|img)\b[^>]* (?:href|src)="([^"]*)"/g))]
      .filter((link) => isBroken(page, link))
      .map((link) => `${relative(folder, page)} has a broken link to ${link}`),
  );
}
