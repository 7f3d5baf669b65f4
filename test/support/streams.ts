import { io } from '@anyevent/core';

/** Calls `step` whenever `stream` is ready, until it returns something or throws. */
export function whenReady(stream, poll, step) {
  return new Promise((resolve, reject) => {
    io(stream, poll, (watcher) => {
      try {
        const result = step();
        if (result === undefined) return;
        resolve(result);
      } catch (error) {
        reject(error);
      }
      watcher.stop();
    });
  });
}

/** The next chunk of a ByteStream, or 'eof'. */
export const readSome = (stream) =>
  whenReady(stream, 'r', () => {
    const result = stream.read();
    return result === 'again' ? undefined : result;
  });

/** Reads to the end. The chunks gather in `chunks`, where they can be seen after a failure too. */
export async function readAll(stream, chunks = []) {
  for (let chunk = await readSome(stream); chunk !== 'eof'; chunk = await readSome(stream)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export const readText = async (stream) => (await readAll(stream)).toString();

export function writeAll(stream, data) {
  let rest = Buffer.from(data);
  return whenReady(stream, 'w', () => {
    rest = rest.subarray(stream.write(rest));
    return rest.length === 0 ? true : undefined;
  });
}

/** Writes until the stream takes no more at once, and returns what it took. The buffer is spoilt after each write. */
export function fill(stream) {
  const taken = [];
  const block = Buffer.alloc(50_000);
  for (let count = 0; count < 2000; count++) {
    const length = stream.write(block.fill(count));
    if (length === 0) return Buffer.concat(taken);
    taken.push(Buffer.from(block.subarray(0, length)));
    block.fill(0xee);
  }
  throw new Error('the stream took 100 MB that nobody read');
}
