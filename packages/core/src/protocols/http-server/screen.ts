import type { RequestHead } from '../../runtime/index.js';
import { authorityOf } from '../http-syntax/request-target.js';

const MAX_HEAD = 16 * 1024;
/** The fixed bytes of a head: the spaces, version and line end of its first line, and the empty last line. */
const HEAD_OVERHEAD = ' '.length + ' HTTP/1.1\r\n\r\n'.length;
const FIELD_OVERHEAD = ': \r\n'.length;

/** A host as in RFC 3986, section 3.2.2, with an optional port. */
const HOST = /^(?:\[[\da-f:.]+\]|[\w\-.~!$&'()*+,;=%]+)(?::\d*)?$/i;
const LENGTH = /^\d+$/;
const UPGRADE_OPTION = /(?:^|,)[ \t]*upgrade[ \t]*(?:,|$)/i;

/**
 * Classifies a parsed request, so that all backends refuse the same ones. 'opening' is a request for a WebSocket. For a
 * number, answer with that status and end the connection: nothing that follows on it may be treated as a request.
 */
export function screenRequest(head: RequestHead, httpVersion = '1.1'): 'plain' | 'opening' | 400 | 431 {
  const { method, target, rawHeaders } = head;
  let size = HEAD_OVERHEAD + method.length + target.length;
  let host: string | undefined;
  let length: string | undefined;
  let coding: string | undefined;
  let upgrade: string | undefined;
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = rawHeaders[at] as string;
    const value = rawHeaders[at + 1] as string;
    size += name.length + value.length + FIELD_OVERHEAD;
    // Repeated headers are joined, which makes each of these four invalid.
    if (isNamed(name, 'host')) host = join(host, value);
    else if (isNamed(name, 'content-length')) length = join(length, value);
    else if (isNamed(name, 'transfer-encoding')) coding = join(coding, value);
    else if (isNamed(name, 'upgrade')) upgrade = join(upgrade, value);
  }
  if (size > MAX_HEAD) return 431;
  const isOld = httpVersion !== '1.1';
  if ((isOld && httpVersion !== '1.0') || !isTarget(method, target)) return 400;
  if (host === undefined ? !isOld : !HOST.test(host)) return 400;
  if (length !== undefined && !(LENGTH.test(length) && Number.isSafeInteger(Number(length)))) return 400;
  if (coding !== undefined) return isOld || length !== undefined || !isNamed(coding, 'chunked') ? 400 : 'plain';
  const asks = upgrade !== undefined && isNamed(upgrade, 'websocket') && method === 'GET' && !isOld;
  return asks && Number(length ?? 0) === 0 && hasUpgradeOption(rawHeaders) ? 'opening' : 'plain';
}

/** Compares the lengths first, as most names differ in that. */
function isNamed(name: string, lowerCase: string): boolean {
  return name.length === lowerCase.length && (name === lowerCase || name.toLowerCase() === lowerCase);
}

function join(earlier: string | undefined, value: string): string {
  return earlier === undefined ? value : `${earlier}, ${value}`;
}

function isTarget(method: string, target: string): boolean {
  if (method === 'CONNECT') return false;
  return target[0] === '/' || (target === '*' ? method === 'OPTIONS' : HOST.test(authorityOf(target) ?? ''));
}

function hasUpgradeOption(rawHeaders: readonly string[]): boolean {
  return rawHeaders.some(
    (name, at) => at % 2 === 0 && isNamed(name, 'connection') && UPGRADE_OPTION.test(rawHeaders[at + 1] as string),
  );
}
