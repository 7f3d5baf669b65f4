/**
 * An HTTP client that runs on any backend with TCP, and an adapter that lets `httpServer` serve a Fetch API handler.
 * See docs/reference/http.md.
 * @module
 */

/// <reference lib="esnext.disposable" preserve="true" />

export { type HttpPool, httpPool } from './connection/pool.js';
export { fetchHandler } from './fetch-handler/fetch-handler.js';
export type { HttpOptions } from './options.js';
export type { HttpHead, HttpResponse } from './response/response.js';
export { httpRequest } from './transfer.js';
