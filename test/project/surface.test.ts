import { describe, expect, test } from 'vitest';
import { packages } from '../support/packages.js';
import { program } from '../support/program.js';
import { exportsOf, reachedFrom } from './declarations.js';

/** In a process of its own, because importing /register chooses a backend. */
async function runtimeNames(specifier) {
  const { stdout, stderr } = await program(`console.log(Object.keys(await import('${specifier}')).join(' '))`).done;
  expect(stderr).toBe('');
  return stdout.trim();
}

describe.each(packages)('$manifest.name', ({ short, manifest, entries }) => {
  const exported = () => entries.flatMap(({ types }) => exportsOf(types));

  test('has the surface in its snapshot (`npm test -- surface --update` updates that)', async () => {
    const sections = Object.keys(manifest.bin ?? {}).map((name) => `## The command ${name}\n`);
    const shown = new Set();
    for (const { specifier, types } of entries) {
      sections.push(`## ${specifier}\n\nAt run time: ${(await runtimeNames(specifier)) || 'nothing'}\n`);
      for (const [name, declaration] of exportsOf(types)) {
        const renamed = name === declaration.name ? '' : `${name}: `;
        sections.push(shown.has(declaration) ? `${name}: as above\n` : renamed + declaration.text);
        shown.add(declaration);
      }
    }
    const hidden = reachedFrom([...shown]).map(({ text }) => text);
    if (hidden.length > 0) sections.push('## Not exported, but part of the types above\n', ...hidden.sort());
    await expect(sections.join('\n')).toMatchFileSnapshot(`surface/${short}.txt`);
  });

  test('has a doc comment on every export', () => {
    expect(exported()).not.toEqual([]);
    expect(exported().flatMap(([name, { documented }]) => (documented ? [] : name))).toEqual([]);
  });
});
