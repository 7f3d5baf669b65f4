// Reads the head of a request from uWS, and formats the head of a reply.
import type { HttpRequest } from 'uWebSockets.js';
import { decodeHeader } from '../undocumented.js';

const NOT_IN_TARGET = /[^!-~]/;
const NOT_IN_METHOD = /[^\w!#$%&'*+.^`|~-]/;

let collected: string[] = [];

function collect(name: string, value: string): void {
  collected.push(name, decodeHeader(value));
}

/** Copies out the lower-case names and their values, in turn. A request is valid only until its handler returns. */
export function readHeaders(request: HttpRequest): string[] {
  const headers: string[] = [];
  collected = headers;
  request.forEach(collect);
  return headers;
}

/** uWS accepts any visible bytes in a method or a target. Node's parser refuses those that the RFCs do not allow. */
export function hasValidRequestLine({ method, target }: { method: string; target: string }): boolean {
  return !NOT_IN_TARGET.test(target) && (method === 'GET' || !NOT_IN_METHOD.test(method));
}

/** Returns the values of a header, joined. */
export function headerOf(headers: readonly string[], name: string): string | undefined {
  let joined: string | undefined;
  for (let at = 0; at < headers.length; at += 2) {
    if (headers[at] === name) joined = joined === undefined ? headers[at + 1] : `${joined}, ${headers[at + 1]}`;
  }
  return joined;
}

/** Returns a status and its header lines, without the HTTP version and the last line end. */
export function formatHead(status: number, headers: readonly string[]): string {
  let text =
    status === 200 ? '200 OK' : `${status} ${process.getBuiltinModule('node:http').STATUS_CODES[status] ?? ''}`;
  for (let at = 0; at < headers.length; at += 2) text += `\r\n${headers[at]}: ${headers[at + 1]}`;
  return text;
}
