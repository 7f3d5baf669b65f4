import http from 'node:http';
import { httpRequest } from '@anyevent/http';
import { Agent, request } from 'undici';
import { credentials } from '../credentials.js';
import { type Contender, callPeer, check, costOf, HOST } from '../measure.js';
import { HTTP_BODY } from '../samples.js';

const CONCURRENCY = 16;

function measureGets(get: (url: string) => Promise<string>, pem?: string): Contender {
  return async () => {
    const url = `${pem ? 'https' : 'http'}://${HOST}:${await callPeer<number>('servers', 'web', pem)}/hello`;
    const getSome = async (count: number): Promise<void> => {
      for (let done = 0; done < count; done++) check('the body', await get(url), HTTP_BODY);
    };
    return costOf(48_000, (count) =>
      Promise.all(Array.from({ length: CONCURRENCY }, () => getSome(count / CONCURRENCY))),
    );
  };
}

export const ours = measureGets(async (url) => (await httpRequest(url)).text());

const agent = new http.Agent({ keepAlive: true, maxSockets: CONCURRENCY });
export const node = measureGets(
  (url) =>
    new Promise((resolve) => {
      http.get(url, { agent }, (response) => {
        const chunks: Buffer[] = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('end', () => resolve(Buffer.concat(chunks).toString()));
      });
    }),
);

const dispatcher = new Agent({ connections: CONCURRENCY });
export const undici = measureGets(async (url) => (await request(url, { dispatcher })).body.text());

export const secure: Contender = () => {
  const ca = credentials();
  const options = { tlsOptions: { ca, peerName: 'localhost' } };
  return measureGets(async (url) => (await httpRequest(url, options)).text(), ca)();
};

export const secureUndici: Contender = () => {
  const ca = credentials();
  const options = { dispatcher: new Agent({ connections: CONCURRENCY, connect: { ca, servername: 'localhost' } }) };
  return measureGets(async (url) => (await request(url, options)).body.text(), ca)();
};
