// Starts a small service, and exits as soon as it listens. It prints the CPU time of its whole process, in nanoseconds.
import Fastify from 'fastify';

const app = Fastify();
app.get<{ Params: { id: string } }>('/orders/:id', async (request) => ({ id: request.params.id }));
await app.listen({ host: '127.0.0.1', port: 0 });
const { user, system } = process.cpuUsage();
console.log((user + system) * 1000);
process.exit();
