// A search for anyevent-sim to run: express and ten fetches for each seed.
import '@anyevent/sim/node';
import { explore } from '@anyevent/sim';
import express from 'express';
import { check } from '../measure.js';

await explore({ runs: 1 }, async (sim) => {
  const app = express().get('/:id', (request, response) => void response.json(request.params.id));
  sim.host('web', () => app.listen(80));
  for (let id = 0; id < 10; id++) check('the reply', await (await fetch(`http://web/${id}`)).json(), `${id}`);
});
