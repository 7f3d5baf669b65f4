import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import type { Page } from './site.js';

const SOURCES = new URL('../../src/chat/page/', import.meta.url);

/** The page's script: an ordinary bundle, with no polyfill. */
export function scriptPage(): Page {
  const entryPoints = [fileURLToPath(new URL('client.ts', SOURCES))];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, format: 'esm', target: 'es2022', write: false });
  return { type: 'text/javascript', body: outputFiles.map((file) => file.text).join('') };
}

/** The page itself, which tells its script where the WebSocket server is. */
export function htmlPage(webSocketPort: number): Page {
  const template = readFileSync(new URL('index.html', SOURCES), 'utf8');
  return { type: 'text/html', body: template.replace('WEBSOCKET_PORT', String(webSocketPort)) };
}
