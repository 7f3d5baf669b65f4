import { AnyEventError } from '@anyevent/core';
import { environment } from '#host/environment';
import { addressOf, parseUrl, takeCredentials } from '../url.js';
import { isExempt } from './no-proxy.js';

export interface ProxyServer {
  readonly host: string;
  readonly port: number;
  readonly authorization: string | undefined;
}

/** Parses an http: URL, whose scheme may be omitted. Returns undefined for anything else. */
export function parseProxy(text: string): ProxyServer | undefined {
  const url = parseUrl(text.includes('://') ? text : `http://${text}`);
  return url?.protocol === 'http:' ? { ...addressOf(url), authorization: takeCredentials(url) } : undefined;
}

/** Returns a request's proxy, from the `proxy` option or the environment. `authorization` overrides its credentials. */
export function proxyFor(
  url: URL,
  option: string | false | undefined,
  authorization: string | undefined,
): ProxyServer | undefined {
  if (option === false) return undefined;
  const proxy = option === undefined ? fromEnvironment(url) : parseProxy(option);
  return proxy && authorization ? { ...proxy, authorization } : proxy;
}

function fromEnvironment(url: URL): ProxyServer | undefined {
  const name = url.protocol === 'https:' ? 'https_proxy' : 'http_proxy';
  const text = setting(name)?.trim();
  if (!text || isExempt(url, setting('no_proxy') ?? '')) return undefined;
  const proxy = parseProxy(text);
  if (proxy) return proxy;
  throw new AnyEventError('EINVAL', `${name} in the environment must be a URL such as http://host:3128`);
}

function setting(name: string): string | undefined {
  const lower = environment(name);
  if (lower !== undefined) return lower;
  const upper = environment(name.toUpperCase());
  // Under CGI, any visitor can set HTTP_PROXY by sending a Proxy header.
  return upper && name === 'http_proxy' && environment('REQUEST_METHOD') ? undefined : upper;
}
