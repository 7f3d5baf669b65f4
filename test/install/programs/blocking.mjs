// A script with no `await`. Both kinds of thread must find their code in the install.
import '@anyevent/backend-pure/register';
import { httpServer, threadPool } from '@anyevent/core';
import { httpRequest } from '@anyevent/http';

const server = httpServer({}, () => ({ body: 'served' })).recv();
const response = httpRequest(`http://127.0.0.1:${server.address.port}/`, { proxy: false }).recv();
server.close().recv();

const pool = threadPool(new URL('job.mjs', import.meta.url));
console.log(response.text(), pool.call('double', 21).recv());
