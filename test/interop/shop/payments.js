// A payment provider, which books every charge that it receives.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

const charges = [];

createServer(async (request, response) => {
  if (request.method === 'GET') return response.end(JSON.stringify(charges));
  const charge = await json(request).catch(() => undefined);
  if (!charge) return;
  console.log(`charged ${charge.amount} for ${charge.order}`);
  response.writeHead(201).end(JSON.stringify({ charge: charges.push(charge.order) }));
}).listen(80);
