// The relay thread starts here. It loads only core's backend half, because the first operation waits for it.
import { workerData } from 'node:worker_threads';
import { nodeBackend } from '@anyevent/backend-node';
import { setLogger, useBackend } from '@anyevent/core/backend';
import type { ThreadData } from '../main/launch.js';
import { PROTOCOL_VERSION, type Reports, ROOT } from '../protocol.js';
import { Job } from './job.js';
import { type AllHooks, createServices } from './services.js';
import { WorkerLink } from './worker-link.js';

const data = workerData as ThreadData;
if (data.version !== PROTOCOL_VERSION) {
  throw new Error('the installed @anyevent/backend-pure is another release than the bundled one');
}

const backend = nodeBackend();
useBackend(backend);
const services = createServices(backend.hooks as AllHooks);
const link = new WorkerLink(data.link);

link.endpoints.set(ROOT, {
  start: ({ id, service, request }) => new Job(link, id).run((job) => services[service](request as never, job)),
});

const forward = (level: Reports['log']['level']) => (message: string) => link.send(ROOT, 'log', { level, message });
setLogger({ error: forward('error'), warn: forward('warn'), info: forward('info'), debug: forward('debug') });
