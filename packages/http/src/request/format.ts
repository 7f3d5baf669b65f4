import { isSimulated } from '../simulation.js';
import { addressOf } from '../url.js';
import { type ClientRequest, checkFieldValue } from './request.js';

/** The part of a proxy's settings that a request's head needs. */
interface ProxyCredentials {
  readonly authorization: string | undefined;
}

const USER_AGENT = 'User-Agent: anyevent-http\r\n';
const EXPECTS_BODY = new Set(['POST', 'PUT', 'PATCH']);
/** The caller's fields that are not simply copied. */
const SPECIAL = new Set(['host', 'cookie', 'proxy-authorization']);

/** Returns the request's head. `proxy` is set only for a proxy that reads the request, and not for a tunnel. */
export function formatHead(request: ClientRequest, proxy?: ProxyCredentials, jarCookies?: string): string {
  const { method, url, fields, body, decompress } = request;
  const path = url.pathname + url.search;
  let head = `${method} ${proxy ? url.origin + path : path} HTTP/1.1\r\nHost: ${fields.get('host')?.value ?? url.host}\r\n`;
  for (const [key, { name, value }] of fields) if (!SPECIAL.has(key)) head += `${name}: ${value}\r\n`;

  if (!fields.has('user-agent')) head += USER_AGENT;
  // `*/*` means the same as no Accept field, but some servers refuse a request without one.
  if (!fields.has('accept') && !isSimulated()) head += 'Accept: */*\r\n';
  // A range of a compressed body could not be decoded.
  if (decompress && !fields.has('accept-encoding') && !fields.has('range'))
    head += 'Accept-Encoding: gzip, deflate\r\n';
  if (body && body.length === undefined) head += 'Transfer-Encoding: chunked\r\n';
  else if (body || EXPECTS_BODY.has(method)) head += `Content-Length: ${body?.length ?? 0}\r\n`;
  return `${head}${cookieLine(fields.get('cookie')?.value, jarCookies)}${authorizationLine(proxy)}\r\n`;
}

/** Returns the request that asks `proxy` for a tunnel to the host of `url`. */
export function formatConnect(url: URL, proxy: ProxyCredentials): string {
  const authority = `${url.hostname}:${addressOf(url).port}`;
  return `CONNECT ${authority} HTTP/1.1\r\nHost: ${authority}\r\n${USER_AGENT}${authorizationLine(proxy)}\r\n`;
}

function cookieLine(own: string | undefined, fromJar: string | undefined): string {
  if (fromJar) checkFieldValue("cookieJar's cookies", fromJar);
  const cookies = own && fromJar ? `${own}; ${fromJar}` : own || fromJar;
  return cookies ? `Cookie: ${cookies}\r\n` : '';
}

function authorizationLine(proxy: ProxyCredentials | undefined): string {
  return proxy?.authorization ? `Proxy-Authorization: ${proxy.authorization}\r\n` : '';
}
