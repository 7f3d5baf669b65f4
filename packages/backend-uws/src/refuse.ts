import type { HttpResponse } from 'uWebSockets.js';

/** Answers with no body, and closes the connection. Only inside uWS's call for this request. */
export function refuse(response: HttpResponse, status: string, headers: Record<string, string> = {}): void {
  response.writeStatus(status);
  for (const [name, value] of Object.entries(headers)) response.writeHeader(name, value);
  response.end(undefined, true);
}
