// The manual's pages, and a page for each source file that they link to. The project has no public repository for such
// links to lead to.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, extname, relative, resolve } from 'node:path';
import {
  type Application,
  Converter,
  DocumentReflection,
  MinimalSourceFile,
  normalizePath,
  type ProjectReflection,
} from 'typedoc';
import { inOrder, packageFolders } from './entry-points.js';

/** The folders of docs/, each with its pages in reading order. A page that is not listed follows the listed ones. */
const SECTIONS: Record<string, string[]> = {
  guides: ['tutorial', 'install', 'tasks', 'files', 'serving', 'production', 'threads', 'from-perl'],
  simulation: ['testing', 'programs', 'faults', 'disks', 'databases', 'libraries', 'found-bugs'],
  reference: ['watchers', 'handle', 'formats', 'sockets', 'tls', 'websockets', 'http', 'backends', 'simulator'],
  internals: ['architecture', 'performance', 'reliability'],
};
const IMAGE = /\.(png|svg|jpe?g|gif|webp)$/;
const SOURCE_LANGUAGES: Record<string, string> = {
  ts: 'ts',
  js: 'js',
  mjs: 'js',
  cjs: 'js',
  c: 'c',
  h: 'c',
  json: 'json',
};

export const SOURCE_GROUP = 'Source files';

const capitalize = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);
export const MANUAL_GROUPS = Object.keys(SECTIONS).map(capitalize);

/** Returns the path and the group of each page of the manual, in reading order. */
function manualPages(): [path: string, group: string][] {
  const files = readdirSync('docs', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.md'));
  const order = Object.entries(SECTIONS).flatMap(([folder, names]) => names.map((name) => `${folder}/${name}.md`));
  return [
    ...inOrder(files.map(normalizePath), order).map((file): [string, string] => [
      `docs/${file}`,
      file.includes('/') ? capitalize(file.slice(0, file.indexOf('/'))) : 'Project',
    ]),
    ...packageFolders().map((folder): [string, string] => [`${folder}/README.md`, 'Packages']),
  ];
}

/** Returns the Markdown that shows a source file, or that lists a folder. */
function listing(path: string): string {
  if (statSync(path).isDirectory()) {
    const names = readdirSync(path).filter((name) => !/^(\..*|node_modules|dist)$/.test(name));
    return `# ${path}\n\n${names.map((name) => `- [\`${name}\`](${basename(path)}/${name})\n`).join('')}`;
  }
  const code = readFileSync(path, 'utf8');
  const fence = '`'.repeat(8);
  return `# ${path}\n\n${fence}${SOURCE_LANGUAGES[extname(path).slice(1)] ?? 'text'}\n${code.trimEnd()}\n${fence}\n`;
}

function addPage(converter: Converter, project: ProjectReflection, path: string, group: string): void {
  const markdown = path.endsWith('.md') ? readFileSync(path, 'utf8') : listing(path);
  const absolute = normalizePath(resolve(path));
  const { content } = converter.parseRawComment(new MinimalSourceFile(markdown, absolute), project.files);
  const title = /^# (.*)/m.exec(markdown)?.[1]?.replaceAll('`', '') ?? path;
  const page = new DocumentReflection(title, project, content, { group, path });
  if (group === SOURCE_GROUP) page.relevanceBoost = 0; // Search leaves the page out.
  project.addChild(page);
  project.registerReflection(page, undefined, absolute);
}

export function addManual({ converter }: Application): void {
  converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => {
      for (const [path, group] of manualPages()) addPage(converter, project, path, group);
      // A new page can link to further files. TypeDoc copies the images, and reports the files that do not exist.
      for (;;) {
        const linked = [...project.files.getMediaPaths()].find((path) => !IMAGE.test(path) && existsSync(path));
        if (linked === undefined) return;
        const path = normalizePath(relative('.', linked));
        addPage(converter, project, path, path.endsWith('.md') ? 'Project' : SOURCE_GROUP);
      }
    },
    -50,
  );
}
