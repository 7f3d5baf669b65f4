import { AnyEventError } from '@anyevent/core/backend';

const MAX_CAUSES = 4;

/** An error in transit between threads. A structured clone would lose its `code`, and every other field. */
export interface PackedError {
  name: string;
  message: string;
  fields: Record<string, unknown>;
  cause: PackedError | undefined;
}

export function packError(thrown: unknown, depth = 0): PackedError {
  const error: Error & { code?: unknown } = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { name, message, stack, code, cause } = error;
  // Most objects cannot be cloned. The `headers` of a refused WebSocket are plain data.
  const fields = Object.entries({ ...error, code, stack }).filter(
    ([key, value]) =>
      ['string', 'number', 'boolean'].includes(typeof value) || (key === 'headers' && error instanceof AnyEventError),
  );
  return {
    name,
    message,
    fields: Object.fromEntries(fields),
    cause: cause === undefined || depth === MAX_CAUSES ? undefined : packError(cause, depth + 1),
  };
}

export function unpackError({ name, message, fields, cause }: PackedError): Error {
  const options = cause && { cause: unpackError(cause) };
  const error =
    name === 'AnyEventError'
      ? new AnyEventError(String(fields.code), message, options)
      : new ([TypeError, RangeError].find((type) => type.name === name) ?? Error)(message, options);
  return Object.assign(error, fields);
}
