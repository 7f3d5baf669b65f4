/** With its line end, each has 40 bytes. */
export const ASCII_LINE = 'the quick brown fox jumps over lazy dog';
export const MIXED_LINE = 'größe 日本語 привет café ok';

export const RECORD = { id: 12345, name: 'sensor-7', tags: ['north', 'roof'], value: 21.5, ok: true };
export const FRAME_SIZE = 64;
export const HTTP_BODY = 'hello, world\n';

export const SAMPLES = {
  ascii: Buffer.from(`${ASCII_LINE}\n`),
  mixed: Buffer.from(`${MIXED_LINE}\n`),
  json: Buffer.from(`${JSON.stringify(RECORD)}\n`),
  u32be: Buffer.concat([Buffer.of(0, 0, 0, FRAME_SIZE), Buffer.alloc(FRAME_SIZE, 1)]),
};

export type Sample = keyof typeof SAMPLES;
