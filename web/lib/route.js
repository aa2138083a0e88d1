// The address after "#" holds all that a view shows, so that it can be sent to a colleague.

/** @typedef {Record<string, string | number | null | undefined>} Query */

export function currentRoute() {
  const [, path, search] = /^#?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  const id = /\/(\d+)$/.exec(path)?.[1] ?? "";
  const pattern = path.replace(/\d+$/, "ID") || "/";
  return { path: path || "/", pattern, id, query: new URLSearchParams(search) };
}

/**
 * Empty values are left out.
 *
 * @param {string} path
 *
 * @param {Query} query
 */
export function withQuery(path, query) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  const search = new URLSearchParams(given.map(([key, value]) => [key, String(value)]));
  return given.length ? `${path}?${String(search).replaceAll("%2C", ",")}` : path;
}

/** @param {string} path @param {Query} [query] */
export function href(path, query = {}) {
  return `#${withQuery(path, query)}`;
}

/**
 * The present address with some of its query changed.
 *
 * @param {Query} changes
 */
export function hrefWith(changes) {
  const { path, query } = currentRoute();
  return href(path, { ...Object.fromEntries(query), ...changes });
}

/**
 * Notes a choice in the address, without leaving the view.
 *
 * @param {Query} changes
 */
export function remember(changes) {
  history.replaceState(null, "", hrefWith(changes));
}

/** @param {string} path @param {Query} [query] */
export function go(path, query) {
  location.hash = href(path, query);
}
