import { type Future, type HttpServer, httpServer, type ServerReply, type ServerRequest } from '@anyevent/core';
import type { Dispatcher, Job } from './dispatcher.js';
import { isUrlList } from './report.js';

/** Jobs are kept in memory. Above this many, the oldest finished job is dropped. */
const MAX_JOBS = 10_000;
const MAX_JOB_SIZE = 16 * 1024;

/** `POST /jobs` takes a JSON list of URLs, and answers with the address at which `GET` gives the report. */
export function serveJobs(dispatcher: Dispatcher, port: number): Future<HttpServer> {
  const jobs = new Map<string, Job>();

  async function accept(request: ServerRequest): Promise<ServerReply> {
    // Another site's page can post text or a form without a CORS preflight, but not JSON.
    if (!/^application\/json\b/i.test(request.headers['content-type'] ?? '')) return errorReply(415, 'send JSON');
    const urls = await request.json();
    if (!isUrlList(urls)) return errorReply(400, 'a job is a list of URLs');
    if (!makeRoom()) return errorReply(503, 'too many jobs are waiting');
    const job = await dispatcher.submit(urls);
    const address = `/jobs/${job.id}`;
    jobs.set(address, job);
    return json(202, { state: 'pending', address }, { location: address });
  }

  function makeRoom(): boolean {
    if (jobs.size < MAX_JOBS) return true;
    for (const [address, { report }] of jobs) if (report.ready) return jobs.delete(address);
    return false;
  }

  function show({ method, path: address }: ServerRequest): ServerReply {
    const report = jobs.get(address)?.report;
    if (!report) return errorReply(404, 'no such job');
    if (method !== 'GET' && method !== 'HEAD') return errorReply(405, 'use GET', { allow: 'GET, HEAD' });
    if (!report.ready) return json(202, { state: 'pending', address }, { 'retry-after': '1' });
    return json(200, { state: 'done', address, report: report.recv() });
  }

  return httpServer({ port, maxBodySize: MAX_JOB_SIZE }, (request) => {
    if (request.path !== '/jobs') return show(request);
    return request.method === 'POST' ? accept(request) : errorReply(405, 'use POST', { allow: 'POST' });
  });
}

function json(status: number, value: object, headers: Record<string, string> = {}): ServerReply {
  return { status, headers: { 'content-type': 'application/json', ...headers }, body: `${JSON.stringify(value)}\n` };
}

function errorReply(status: number, error: string, headers?: Record<string, string>): ServerReply {
  return json(status, { error }, headers);
}
