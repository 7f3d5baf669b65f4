/** The scheme and the authority of an absolute target, as in `GET http://example.org/a`. */
const ORIGIN = /^https?:\/\/([^/?#]+)/i;

/** The host and port that an absolute target names. They replace the Host header (RFC 9112, section 3.2.2). */
export function authorityOf(target: string): string | undefined {
  return target[0] === '/' ? undefined : ORIGIN.exec(target)?.[1];
}

/** Returns the path and the query of an absolute target, and any other target unchanged. */
export function withoutOrigin(target: string): string {
  if (target[0] === '/' || target === '*') return target;
  const rest = target.replace(ORIGIN, '');
  return rest[0] === '/' ? rest : `/${rest}`;
}
