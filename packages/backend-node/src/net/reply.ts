import type { Reply } from '@anyevent/core/backend';

/** A Reply that passes its value on through `convert`, and its error as it is. */
export function mapReply<From, To>(reply: Reply<To>, convert: (value: From) => To): Reply<From> {
  return { resolve: (value) => reply.resolve(convert(value)), reject: (error) => reply.reject(error) };
}
