import { fileURLToPath } from 'node:url';
import type { ServerReply } from '@anyevent/core';
import { readFile } from '@anyevent/core/fs';
import { buildSync } from 'esbuild';

const SOURCES = new URL('../../src/chat/page/', import.meta.url);

/** The replies that never change, by path. The script is an ordinary bundle, with no polyfill. */
export async function buildPages(): Promise<Map<string, ServerReply>> {
  const entryPoints = [fileURLToPath(new URL('client.ts', SOURCES))];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, format: 'esm', target: 'es2022', write: false });
  return new Map([
    ['/', page('text/html', await readFile(new URL('index.html', SOURCES), 'utf8'))],
    ['/client.js', page('text/javascript', outputFiles.map((file) => file.text).join(''))],
    ['/health', page('text/plain', 'ok\n')],
  ]);
}

function page(type: string, body: string): ServerReply {
  return { headers: { 'content-type': `${type}; charset=utf-8` }, body };
}
