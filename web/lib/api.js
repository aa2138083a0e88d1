// Requests to the public API. Those that change nothing wait for a server that is away.
import { session } from "./session.js";
import { sleep } from "./timing.js";

export const RETRY_MILLISECONDS = 1000;
const GATEWAY_STATUSES = [502, 504];

/** A problem document. The status is 0 if the server did not answer. */
export class ApiError extends Error {
  /** @param {number} status @param {{detail?: string, errors?: Fault[], mesh?: CoarseMesh}} body */
  constructor(status, { detail, errors, mesh }) {
    super(detail ?? `The server answered with status ${status}.`);
    this.status = status;
    this.faults = errors ?? [{ pointer: "", detail: this.message }];
    this.mesh = mesh;
  }
}

/** Fires "change" when `online` does, and "unauthorized" when a token is needed. */
class Connection extends EventTarget {
  online = true;
  /** Milliseconds by which the server's clock is ahead of this one. */
  clockOffset = 0;

  /** @param {boolean} online */
  report(online) {
    if (online === this.online) return;
    this.online = online;
    this.dispatchEvent(new Event("change"));
  }
}

export const connection = new Connection();

/** @param {RequestInit} options */
function lostContact({ signal }) {
  signal?.throwIfAborted();
  connection.report(false);
  return new ApiError(0, { detail: "The server does not answer. Try again when it is back." });
}

/**
 * One attempt. Paths are relative, so that a proxy may serve Saddle under a prefix.
 *
 * @param {string} path
 *
 * @param {RequestInit} options
 */
export async function request(path, options) {
  const headers = new Headers(options.headers);
  if (session.token) headers.set("Authorization", `Bearer ${session.token}`);
  const response = await fetch(path, { ...options, headers }).catch(() => null);
  if (!response || GATEWAY_STATUSES.includes(response.status)) throw lostContact(options);
  connection.report(true);
  // The header has whole seconds, so only a clear difference counts.
  const offset = Date.parse(response.headers.get("Date") ?? "") - Date.now();
  if (Math.abs(offset - connection.clockOffset) > 3000) connection.clockOffset = offset;
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  options.signal?.throwIfAborted();
  if (response.status === 401) connection.dispatchEvent(new Event("unauthorized"));
  throw new ApiError(response.status, problem);
}

/**
 * @param {string} path
 *
 * @param {RequestInit} options
 *
 * @returns {Promise<Json>}
 */
async function requestJson(path, options) {
  const response = await request(path, options);
  const body = await response.json().catch(() => Promise.reject(lostContact(options)));
  options.signal?.throwIfAborted();
  return body;
}

/**
 * Whether the same request may succeed later.
 *
 * @param {unknown} error
 */
export function isPassing(error) {
  return error instanceof ApiError && [0, 429, 503].includes(error.status);
}

/** @param {string} path @param {RequestInit & {signal: AbortSignal}} options */
async function insist(path, options) {
  for (;;) {
    try {
      return await requestJson(path, options);
    } catch (error) {
      if (!isPassing(error)) throw error;
    }
    await sleep(RETRY_MILLISECONDS, options.signal);
  }
}

/** The keys of submissions that got no answer, so that trying again cannot run one twice. */
const unanswered = new Map();

/** @param {Json} body */
export function isStudy(body) {
  return body?.vary !== undefined;
}

export const api = {
  /** @param {string} path @param {AbortSignal} signal */
  get: (path, signal) => insist(path, { signal }),

  /**
   * @param {Json} body
   *
   * @param {AbortSignal} signal
   *
   * @returns {Promise<Validation>}
   */
  validate: (body, signal) =>
    insist("v1/validate", { method: "POST", body: JSON.stringify(body), signal }),

  /** @param {string} path @param {BodyInit} [body] */
  post: (path, body) => requestJson(path, { method: "POST", body }),

  /** @param {string} path */
  delete: (path) => request(path, { method: "DELETE" }),

  /**
   * Submits a job or a study, and returns the route of its view.
   *
   * @param {Json} spec
   */
  async submit(spec) {
    const kind = isStudy(spec) ? "studies" : "jobs";
    const body = JSON.stringify(spec);
    const key = unanswered.get(body) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
    unanswered.set(body, key);
    const headers = { "Idempotency-Key": key };
    const { id } = await requestJson(`v1/${kind}`, { method: "POST", body, headers });
    unanswered.delete(body);
    return `/${kind}/${id}`;
  },
};
