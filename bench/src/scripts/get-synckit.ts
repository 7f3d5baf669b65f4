import { fileURLToPath } from 'node:url';
import { createSyncFn } from 'synckit';

const get = createSyncFn<(url: string) => Promise<string>>(fileURLToPath(new URL('get-worker.js', import.meta.url)));
process.stdout.write(get(process.argv[2] as string));
