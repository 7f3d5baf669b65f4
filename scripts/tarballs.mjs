// Packs the built packages into the folder given, or into dist/. It packs copies, because their READMEs differ from the
// repository's.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { packages, root, run } from './run.mjs';

/** Matches code, which is kept, or a relative link with its text and its path. */
const CODE_OR_LINK = /```[\s\S]*?```|`[^`\n]*`|!?\[([^\]]*)\]\((?![a-z]+:|#)([^)#\s]+)[^)]*\)/g;

/**
 * A package ships neither the manual nor its sources, so each link to a file becomes that file's path in the repository.
 * @param {string} markdown
 * @param {string} source The package's folder.
 */
function withoutFileLinks(markdown, source) {
  const rewritten = markdown.replace(CODE_OR_LINK, (code, text, link) => {
    if (link === undefined) return code;
    const path = posix.join(source, link);
    const isPath = [path, link].includes(text.replaceAll('`', ''));
    return isPath ? `\`${path}\`` : `${text} (\`${path}\`)`;
  });
  if (rewritten === markdown) return markdown;
  return `${rewritten}\nPaths that start with \`docs/\` or \`packages/\` name files in the project's repository.\n`;
}

const copies = mkdtempSync(join(tmpdir(), 'anyevent-pack-'));
process.on('exit', () => rmSync(copies, { recursive: true, force: true }));

for (const source of packages) {
  const [from, to] = [join(root, source), join(copies, source)];
  const { files } = JSON.parse(readFileSync(join(from, 'package.json'), 'utf8'));
  for (const name of ['package.json', 'LICENSE', ...files]) {
    cpSync(join(from, name), join(to, name), { recursive: true, dereference: true });
  }
  writeFileSync(join(to, 'README.md'), withoutFileLinks(readFileSync(join(from, 'README.md'), 'utf8'), source));
}

const folder = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? join(root, 'dist'));
mkdirSync(folder, { recursive: true });
run('npm', ['pack', '--pack-destination', folder, ...packages.map((source) => join(copies, source))]);
console.log(`Packed ${packages.length} packages into ${folder}`);
