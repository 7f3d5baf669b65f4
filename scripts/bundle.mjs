// Joins each package's compiled files into a few, because Node spends about a millisecond on every module that it
// loads. A CommonJS copy serves loaders that cannot require an ES module, such as Jest's. Bundlers and browsers still
// get the single files, through other export conditions, and so can drop what is unused.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { rolldown } from 'rolldown';
import { packages, root } from './run.mjs';

/**
 * Files that are loaded by their path, and not as an export.
 * @type {Record<string, Record<string, string>>}
 */
const OTHER_ENTRIES = { '@anyevent/backend-pure': { relay: './dist/relay/worker/main.js' } };

/** The code that these packages' entry points share is one chunk, because the main entry point needs nearly all of it. */
const SINGLE_CHUNK_PACKAGES = ['@anyevent/backend-node', '@anyevent/core'];

/**
 * `import` of one of Node's modules reads every export of it, and so loads much that nobody uses: 4 ms for `node:fs`.
 * This asks for the module directly.
 * @type {import('rolldown').Plugin}
 */
const directBuiltins = {
  name: 'direct-builtins',
  renderChunk(code, _chunk, { format }) {
    if (format !== 'es') return null;
    const direct = code.replace(
      /^import (\{.*\}) from ("node:[\w/]+");$/gm,
      (_, names, id) => `const ${names.replaceAll(' as ', ': ')} = process.getBuiltinModule(${id});`,
    );
    // Every line stays in its place, so the source map still holds.
    return { code: direct, map: null };
  },
};

/**
 * One character beyond ASCII makes V8 decode and keep the whole file at two bytes a character.
 * @type {import('rolldown').Plugin}
 */
const asciiOnly = {
  name: 'ascii-only',
  // Rolldown prints the code again after `renderChunk`, which would undo the escapes.
  generateBundle(_options, files) {
    for (const file of Object.values(files)) {
      if (file.type !== 'chunk') continue;
      file.code = file.code.replace(
        /[\u0080-\uffff]/g,
        (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
      );
    }
  },
};

/** @param {string} folder */
async function bundle(folder) {
  const { name, exports, dependencies, peerDependencies } = JSON.parse(
    readFileSync(join(folder, 'package.json'), 'utf8'),
  );
  if (!exports['.']['module-sync']) return;
  const entries = Object.values(exports).filter((entry) => typeof entry === 'object');
  // An entry that was not bundled would load a second copy of the modules that it shares with the others.
  const unbundled = entries.find((entry) => !entry['module-sync']);
  if (unbundled) throw new Error(`${name}: give ${unbundled.default} the same export conditions as "." has`);
  const declared = [name, ...Object.keys({ ...dependencies, ...peerDependencies })];
  const build = await rolldown({
    cwd: folder,
    input: {
      ...Object.fromEntries(entries.map((entry) => [basename(entry['module-sync'], '.js'), entry.default])),
      ...OTHER_ENTRIES[name],
    },
    platform: 'node',
    resolve: { conditionNames: ['node', 'import', 'default'] },
    // Other packages stay outside, so that a program has one instance of core.
    external(id) {
      if (/^([./#\0]|\w:[\\/])/.test(id)) return false;
      if (id.startsWith('node:') || declared.some((each) => id === each || id.startsWith(`${each}/`))) return true;
      throw new Error(`${name} would import ${id}, which it does not depend on`);
    },
    plugins: [directBuiltins, asciiOnly],
    onLog: (_level, log) => {
      throw new Error(`${name}: ${log.message}`);
    },
  });
  const dir = dirname(exports['.']['module-sync']);
  const output = { dir, sourcemap: true, sourcemapExcludeSources: true, comments: false };
  const codeSplitting = SINGLE_CHUNK_PACKAGES.includes(name) ? { groups: [{ name: 'all', minShareCount: 2 }] } : true;
  for (const extension of ['js', 'cjs']) {
    const names = { entryFileNames: `[name].${extension}`, chunkFileNames: `shared-[name].${extension}` };
    await build.write({ ...output, ...names, codeSplitting, format: extension === 'js' ? 'es' : 'cjs' });
  }
}

await Promise.all(packages.map((folder) => bundle(join(root, folder))));
