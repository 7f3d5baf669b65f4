import type { Reply } from '@anyevent/core/backend';

/** Returns a Reply that converts its value with `convert`, and passes errors on unchanged. */
export function mapReply<From, To>(reply: Reply<To>, convert: (value: From) => To): Reply<From> {
  return { resolve: (value) => reply.resolve(convert(value)), reject: (error) => reply.reject(error) };
}
