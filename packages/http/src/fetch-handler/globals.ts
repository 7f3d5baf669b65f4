import { inheritLazily, unwrap } from './lazy.js';
import { LazyRequest } from './lazy-request.js';
import { LazyResponse, setStandardResponse } from './lazy-response.js';

let replacements: { Request: unknown; Response: unknown } | undefined;
let wrappedFetch: typeof fetch | undefined;

/** Replaces the global Request and Response, and wraps `fetch`. Calling it again changes nothing. */
export function installLazyClasses(): void {
  replacements ??= { Request: createRequestClass(Request), Response: prepareResponseClass(Response) };
  if (fetch !== wrappedFetch) wrappedFetch = wrapFetch(fetch);
  Object.assign(globalThis, replacements, { fetch: wrappedFetch });
}

/** The standard `fetch` and Request read private fields of their input, which a lazy Request does not have. */
function wrapFetch(standard: typeof globalThis.fetch): typeof globalThis.fetch {
  const fetch: typeof standard = (input, init) => standard(unwrap(input), unwrap(init));
  return Object.assign(fetch, standard);
}

function createRequestClass(standard: typeof globalThis.Request): unknown {
  class Request extends standard {
    constructor(...[input, ...rest]: ConstructorParameters<typeof standard>) {
      super(unwrap(input), ...(rest.map(unwrap) as typeof rest));
    }
  }
  inheritLazily(LazyRequest, standard);
  Object.defineProperty(LazyRequest.prototype, 'constructor', { value: Request });
  return acceptInstancesOf(standard, Request);
}

function prepareResponseClass(standard: typeof Response): unknown {
  setStandardResponse(standard);
  inheritLazily(LazyResponse, standard);
  Object.setPrototypeOf(LazyResponse, standard);
  Object.defineProperty(LazyResponse, 'name', { value: 'Response' });
  return acceptInstancesOf(standard, LazyResponse);
}

/** `fetch` and `clone` return standard objects, which must pass `instanceof` too. A user's subclass keeps the usual test. */
function acceptInstancesOf(standard: object, replacement: object): unknown {
  const isInstance = Function.prototype[Symbol.hasInstance];
  return Object.defineProperty(replacement, Symbol.hasInstance, {
    value(this: object, value: unknown): boolean {
      return isInstance.call(this === replacement ? standard : this, value);
    },
  });
}
