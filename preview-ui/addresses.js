// The addresses of the host's routes, which a proxy may have put under any path.

/** @typedef {{ preview?: string | null, variant?: string | null }} Scope What a socket shows; the app by default. */

/** @param {string} route Such as `assets/`, with no slash before it. */
export const hostUrl = (route) => new URL(`../${route}`, import.meta.url);

/**
 * The address of a page or a socket that shows `scope`, with the token that this page came with.
 * @param {string} route
 * @param {Scope} scope
 */
export function addressOf(route, scope) {
  const query = new URLSearchParams();
  const token = new URLSearchParams(location.search).get("token");
  for (const [name, value] of Object.entries({ ...scope, token })) if (value) query.set(name, value);
  return withQuery(hostUrl(route).pathname, query);
}

/**
 * Leaves the colons of a preview's id readable.
 * @param {string} path
 * @param {URLSearchParams} query
 */
export const withQuery = (path, query) => (query.size ? `${path}?${query}`.replaceAll("%3A", ":") : path);
