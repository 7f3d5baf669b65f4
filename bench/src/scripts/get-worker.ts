// The worker uses node:http, because loading `fetch` would take longer than the request.
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { runAsWorker } from 'synckit';

runAsWorker(
  (url: string): Promise<string> =>
    new Promise((resolve, reject) => http.get(url, (response) => resolve(text(response))).on('error', reject)),
);
