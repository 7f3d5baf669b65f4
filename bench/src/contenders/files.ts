// Reading files that are in the system's cache. Each reader's result is checked.
import { once } from 'node:events';
import { createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { readFile as readFileNode } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Handle, line } from '@anyevent/core';
import { open, readFile } from '@anyevent/core/fs';
import { type Contender, check, costOf } from '../measure.js';
import { ASCII_LINE, SAMPLES } from '../samples.js';

const SMALL_FILE_LINES = 100;
const LARGE_FILE_LINES = 1e6;

/** Writes a file of 40-byte lines, which is removed at exit. */
function sampleFile(lines: number): string {
  const folder = mkdtempSync(join(tmpdir(), 'anyevent-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true }));
  const path = join(folder, 'lines.txt');
  writeFileSync(path, Buffer.alloc(lines * SAMPLES.ascii.length, SAMPLES.ascii));
  return path;
}

function measureSmallFile(read: (path: string) => Promise<string>): Contender {
  return () => {
    const path = sampleFile(SMALL_FILE_LINES);
    return costOf(20_000, async (count) => {
      for (let done = 0; done < count; done++) {
        check('the length', (await read(path)).length, SMALL_FILE_LINES * SAMPLES.ascii.length);
      }
    });
  };
}

export const small = measureSmallFile((path) => readFile(path, 'utf8'));
export const smallNode = measureSmallFile((path) => readFileNode(path, 'utf8'));

function measureLines(readLines: (path: string, onLine: (text: string) => void) => Promise<unknown>): Contender {
  return () => {
    const path = sampleFile(LARGE_FILE_LINES);
    return costOf(4 * LARGE_FILE_LINES, async (count) => {
      let sum = 0;
      const add = (text: string): void => {
        sum += text.length;
      };
      for (let done = 0; done < count; done += LARGE_FILE_LINES) await readLines(path, add);
      check('the sum', sum, count * ASCII_LINE.length);
    });
  };
}

export const lines = measureLines(async (path, onLine) => {
  const handle = new Handle({ stream: (await open(path)).stream() });
  handle.readEach(line(), onLine);
  await handle.closed;
});
export const linesReadline = measureLines((path, onLine) =>
  once(createInterface({ input: createReadStream(path), crlfDelay: Infinity }).on('line', onLine), 'close'),
);
