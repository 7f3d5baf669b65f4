// Compiled, and never run. Each expected error shows that a type has not decayed to `any`.
import { cbor } from '@anyevent/cbor';
import { all, chunk, coroutine, type Future, Handle, line, sequence, sleep, uint } from '@anyevent/core';
import { open, readFile } from '@anyevent/core/fs';
import { httpRequest } from '@anyevent/http';

const packet = sequence(function* () {
  return yield* chunk(yield* uint('u8'));
});

export function ask(server: string, signal?: AbortSignal): Future<number> {
  return coroutine(function* () {
    using handle = new Handle({ connect: server, signal, timeout: undefined });
    handle.pushWrite(cbor<{ id: number }>(), { id: 1 });
    // @ts-expect-error: a line is a string
    handle.pushWrite(line(), 1);
    const [bytes, response] = yield* all([handle.read(packet), httpRequest(new URL('http://localhost'))]);
    return new TextDecoder().decode(bytes).length + response.status;
  });
}

export const text: Future<string> = readFile(new URL('file:///etc/hosts'), 'utf8');
// @ts-expect-error: without an encoding, the result is bytes
export const notText: Future<string> = readFile('/etc/hosts', { maxSize: undefined });
export const lines: Promise<Handle> = open('/etc/hosts').then((file) => new Handle({ stream: file.stream() }));

export const promise: Promise<number> = ask('localhost:1');

// @ts-expect-error: a sequence waits for bytes, and not for a Future
sequence(() => sleep(1)[Symbol.iterator]());
