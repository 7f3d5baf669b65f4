// Lets uWS's build for Node 24 load on a C library older than glibc 2.38, such as Debian 12's.
//
// That build needs 2.38 only for the C23 variants of `strtol`, `strtoul` and `sscanf`, which also accept a `0b` prefix. A
// temporary copy imports the classic functions instead. Its machine code is unchanged.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from '../support/program.js';

const VERSION = 'GLIBC_2.38';
const C23_PREFIX = '__isoc23_';

// Section types, sizes and field offsets are those of Elf64_Ehdr, Elf64_Shdr, Elf64_Sym, Elf64_Verneed and Elf64_Vernaux.
const [SHT_DYNSYM, SHT_GNU_VERNEED, SHT_GNU_VERSYM] = [11, 0x6ffffffe, 0x6fffffff];
const [SECTION_SIZE, SYMBOL_SIZE] = [64, 24];
const UNVERSIONED = 1;

function readSections(elf) {
  const table = Number(elf.readBigUInt64LE(0x28));
  return Array.from({ length: elf.readUInt16LE(0x3c) }, (_, index) => {
    const at = table + index * SECTION_SIZE;
    const [offset, size] = [24, 32].map((field) => Number(elf.readBigUInt64LE(at + field)));
    return { type: elf.readUInt32LE(at + 4), link: elf.readUInt32LE(at + 40), offset, size };
  });
}

/** Gives the positions of the entries of a linked list, each of which holds the distance to the next at `nextField`. */
function entriesOf(elf, first, nextField) {
  const distance = elf.readUInt32LE(first + nextField);
  return [first, ...(distance === 0 ? [] : entriesOf(elf, first + distance, nextField))];
}

/** Changes `elf` so that it no longer needs VERSION. Throws if it imports anything else of that version. */
function removeRequirement(elf) {
  const sections = readSections(elf);
  const [symbols, needs, versions] = [SHT_DYNSYM, SHT_GNU_VERNEED, SHT_GNU_VERSYM].map((wanted) =>
    sections.find(({ type }) => type === wanted),
  );
  const nameAt = (field) => {
    const start = sections[symbols.link].offset + elf.readUInt32LE(field);
    return elf.toString('latin1', start, elf.indexOf(0, start));
  };
  const requirements = entriesOf(elf, needs.offset, 12)
    .map((library) => entriesOf(elf, library + elf.readUInt32LE(library + 8), 12))
    .find((entries) => entries.some((entry) => nameAt(entry + 8) === VERSION));
  const unwanted = requirements.find((entry) => nameAt(entry + 8) === VERSION);

  for (let index = 0; index < symbols.size / SYMBOL_SIZE; index++) {
    const [symbol, version] = [symbols.offset + index * SYMBOL_SIZE, versions.offset + index * 2];
    if (elf.readUInt16LE(version) !== elf.readUInt16LE(unwanted + 6)) continue;
    if (!nameAt(symbol).startsWith(C23_PREFIX)) throw new Error(`uWS needs ${nameAt(symbol)} of ${VERSION}`);
    elf.writeUInt32LE(elf.readUInt32LE(symbol) + C23_PREFIX.length, symbol);
    elf.writeUInt16LE(UNVERSIONED, version);
  }
  // The requirement becomes a duplicate of another one, and keeps only its link to the next entry.
  const other = requirements.find((entry) => entry !== unwanted);
  elf.copy(elf, unwanted, other, other + 12);
}

/** Gives the environment in which Node can load this binary of the installed uWS. It may write files into `folder`. */
export function environmentFor(binary, folder) {
  const [major, minor] = process.report.getReport().header.glibcVersionRuntime.split('.').map(Number);
  const elf = readFileSync(join(root, 'node_modules/uWebSockets.js', binary));
  if (major > 2 || minor >= 38 || !elf.includes(`${VERSION}\0`)) return {};
  removeRequirement(elf);
  const [copy, preload] = [join(folder, binary), join(folder, `${basename(binary, '.node')}.cjs`)];
  writeFileSync(copy, elf);
  writeFileSync(
    preload,
    `const { dlopen } = process;
    process.dlopen = (module, file, ...flags) =>
      dlopen(module, file.endsWith(${JSON.stringify(binary)}) ? ${JSON.stringify(copy)} : file, ...flags);`,
  );
  return { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` };
}
