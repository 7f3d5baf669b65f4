import { copyHeaders, type HeaderRecord, recordOf, toHeaders } from './headers.js';
import { syncHeaders, TO_STANDARD } from './lazy.js';

type Body = ConstructorParameters<typeof Response>[0];
type WholeBody = string | Uint8Array | null;

const NULL_BODY_STATUSES = [204, 205, 304];

/** The class that LazyResponse has replaced. */
let StandardResponse: typeof Response;

export function setStandardResponse(standard: typeof Response): void {
  StandardResponse = standard;
}

/** Whether the standard constructor would accept these arguments, and keep nothing that needs a stream. */
function isSimple(body: Body, init: ResponseInit | undefined): body is WholeBody | undefined {
  if (typeof body !== 'string' && body !== null && body !== undefined && !(body instanceof Uint8Array)) return false;
  if (init === undefined) return true;
  if (typeof init !== 'object' || init === null || init.statusText) return false;
  const { status = 200 } = init;
  const hasBody = body !== null && body !== undefined;
  return (
    Number.isInteger(status) && status >= 200 && status <= 599 && !(hasBody && NULL_BODY_STATUSES.includes(status))
  );
}

/** A Response that keeps a string or bytes unchanged, and builds a standard one only if its body is used. */
export class LazyResponse {
  readonly #status: number = 200;
  readonly #body: WholeBody = null;
  /** The headers, until `headers` is read. */
  readonly #record: HeaderRecord | undefined = undefined;
  #headers: Headers | undefined = undefined;
  #standard: Response | undefined = undefined;

  constructor(body?: Body, init?: ResponseInit) {
    if (!isSimple(body, init)) {
      this.#standard = new StandardResponse(body, init);
      this.#status = this.#standard.status;
      return;
    }
    this.#status = init?.status ?? 200;
    this.#body = body instanceof Uint8Array ? new Uint8Array(body) : (body ?? null);
    this.#record = copyHeaders(init?.headers);
    if (typeof body === 'string') this.#record['content-type'] ??= 'text/plain;charset=UTF-8';
  }

  static json(data: unknown, init?: ResponseInit): Response {
    const text: string | undefined = JSON.stringify(data);
    if (text === undefined || !isSimple(text, init)) return StandardResponse.json(data, init);
    const response = new LazyResponse(text, { status: init?.status ?? 200 });
    Object.assign(response.#record as HeaderRecord, { 'content-type': 'application/json' }, copyHeaders(init?.headers));
    return response as unknown as Response;
  }

  /** Returns the parts of a LazyResponse whose body nothing has touched, and otherwise undefined. */
  static partsOf(response: object): { headers: HeaderRecord; body: WholeBody } | undefined {
    if (!(#body in response) || response.#standard) return undefined;
    const headers = response.#headers ? recordOf(response.#headers) : (response.#record as HeaderRecord);
    return { headers, body: response.#body };
  }

  get status(): number {
    return this.#status;
  }

  get ok(): boolean {
    return this.#status < 300;
  }

  get statusText(): string {
    return this.#standard?.statusText ?? '';
  }

  get url(): string {
    return '';
  }

  get bodyUsed(): boolean {
    return this.#standard?.bodyUsed ?? false;
  }

  get headers(): Headers {
    this.#headers ??= this.#standard?.headers ?? toHeaders(this.#record as HeaderRecord);
    return this.#headers;
  }

  [TO_STANDARD](): Response {
    const { headers } = this;
    this.#standard ??= new StandardResponse(this.#body, { status: this.#status });
    syncHeaders(headers, this.#standard.headers);
    return this.#standard;
  }
}
