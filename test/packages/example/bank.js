import express from 'express';

/** Books each deposit once, however often it is sent. */
export function serveBank(ledger) {
  const app = express();
  app.put('/deposits/:id', express.json(), (request, response) => {
    ledger.set(request.params.id, request.body.amount);
    response.end();
  });
  return app.listen(80);
}

export async function deposit(amount) {
  const url = `http://bank/deposits/${crypto.randomUUID()}`;
  const request = { method: 'PUT', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ amount }) };
  for (;;) {
    const response = await fetch(url, { ...request, signal: AbortSignal.timeout(500) }).catch(() => undefined);
    if (response?.ok) return;
    await new Promise((resolve) => setTimeout(resolve, Math.random() * 200));
  }
}
