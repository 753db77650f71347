// The server may be under any path. It writes the list's address into the page, relative to the page itself.
const list = new URL(document.documentElement.dataset.list!, location.href);

/** On an app's server `/` is the app's, and the list is at `/d/`. */
export const isAttached = document.documentElement.dataset.list!.endsWith('d/');

/** With no closing slash, so empty at the root. */
export const serverPath = new URL(isAttached ? '..' : '.', list).pathname.slice(0, -1);

export const serverAddress = location.origin + serverPath;

export const listAddress = list.pathname;

export const documentPathname = (name: string): string => `/d/${encodeURIComponent(name)}`;

export const documentAddress = (name: string): string => serverPath + documentPathname(name);

/** The document that this page's address names. Nothing on the list. */
export function documentInAddress(): string | undefined {
  const encoded = /^\/d\/(.+)/.exec(location.pathname.slice(serverPath.length))?.[1];
  return encoded && decodeURIComponent(encoded);
}
