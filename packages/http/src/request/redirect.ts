import { AnyEventError } from '@anyevent/core';
import { quote } from '../bytes.js';
import { malformed } from '../errors.js';
import type { ResponseHead } from '../response/head.js';
import { isHttp, parseUrl } from '../url.js';
import { type ClientRequest, moveCredentials } from './request.js';
import { Upload } from './upload.js';

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const ORIGIN_FIELDS = ['authorization', 'cookie', 'host'];
const BODY_FIELDS = /^(?:content-.*|digest|repr-digest|last-modified|expect)$/;

/** Returns the request that follows a redirect, or undefined if the response is not one (RFC 9110, 15.4). */
export function redirect(request: ClientRequest, { status, locations }: ResponseHead): ClientRequest | undefined {
  const [location] = locations;
  if (location === undefined || !REDIRECTS.has(status)) return undefined;
  if (locations.some((other) => other !== location)) {
    throw malformed(`${request.url.origin} redirects to several places: ${quote(locations.join(', '))}`);
  }
  const url = resolveLocation(location, request.url);
  const fields = new Map(request.fields);
  if (url.origin !== request.url.origin) for (const name of ORIGIN_FIELDS) fields.delete(name);
  moveCredentials(url, fields);

  const { method, body } = request;
  if (status === 303 || (status <= 302 && method === 'POST')) {
    for (const name of fields.keys()) if (BODY_FIELDS.test(name)) fields.delete(name);
    return { ...request, method: method === 'HEAD' ? method : 'GET', url, fields, body: undefined };
  }
  if (body instanceof Upload) {
    const problem = 'a streamed body cannot be sent again (with maxRedirects: 0, the redirect is the response)';
    throw new AnyEventError(
      'ENOTSUP',
      `${request.url.origin} redirects to ${quote(location)} with ${status}, but ${problem}`,
    );
  }
  return { ...request, url, fields };
}

function resolveLocation(location: string, base: URL): URL {
  // Servers send raw UTF-8 here. Escaping each byte sends exactly the same bytes back.
  const escaped = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  const url = parseUrl(escaped, base);
  if (!url) throw malformed(`${base.origin} redirects to ${quote(location)}, which is not a URL`);
  if (!isHttp(url)) {
    throw new AnyEventError('ENOTSUP', `${base.origin} redirects to ${quote(location)}, which is not http: or https:`);
  }
  if (!location.includes('#')) url.hash = base.hash;
  return url;
}
