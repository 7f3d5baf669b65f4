/** The parameters of RFC 7692, section 7.1. A value may be quoted. */
const PARAMETER =
  /^(?:(?:server|client)_no_context_takeover|client_max_window_bits|(?:server|client)_max_window_bits=("?)(?:[89]|1[0-5])\1)$/;

function isValidOffer(offer: string): boolean {
  const [extension, ...parameters] = offer.split(';').map((part) => part.trim());
  const names = new Set(parameters.map((parameter) => parameter.split('=')[0]));
  return (
    extension === 'permessage-deflate' &&
    names.size === parameters.length &&
    parameters.every((parameter) => PARAMETER.test(parameter))
  );
}

/**
 * Returns the first valid permessage-deflate offer in a Sec-WebSocket-Extensions header. A server must decline the
 * others and continue (RFC 7692, section 5), but `ws` refuses the whole handshake for one bad offer.
 */
export function firstDeflateOffer(header: string | undefined): string | undefined {
  return header?.split(',').find(isValidOffer)?.trim();
}
