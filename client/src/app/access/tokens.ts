// Which token this browser presents. Claims are read only to choose between tokens: the server does the checking.
import { recall, remember } from '../preferences.ts';

const ROLES = ['read', 'write', 'admin'];

interface Claims {
  readonly role?: string;
  readonly doc?: string;
  readonly exp?: number;
}

/** Nothing for a token that is not a JWT, as an app's own `authorize` may use. */
function claimsOf(token: string): Claims | undefined {
  try {
    return JSON.parse(atob(token.split('.')[1]!.replaceAll('-', '+').replaceAll('_', '/'))) as Claims;
  } catch {
    return undefined;
  }
}

function strength(token: string | undefined): number {
  if (token === undefined) return -2;
  const { role = '', exp = Infinity } = claimsOf(token) ?? {};
  return exp * 1000 < Date.now() ? -1 : Math.max(0, ROLES.indexOf(role));
}

const stronger = (preferred: string | undefined, other: string | undefined): string | undefined =>
  strength(other) > strength(preferred) ? other : preferred;

const keyFor = (document: string | undefined): string => (document === undefined ? 'token' : `token.${document}`);

/** The strongest remembered token that covers a document, or all documents. */
export const rememberedToken = (document?: string): string | undefined =>
  stronger(recall(keyFor(document)), recall(keyFor(undefined)));

/** The token that this page was opened with comes first, so that a view-only link looks the same to its maker. */
export function pageToken(document?: string): string | undefined {
  const opened = (history.state as { token?: string } | null)?.token;
  return strength(opened) >= 0 ? opened : stronger(opened, rememberedToken(document));
}

/** Uses a token for this page from now on, and for later visits unless a stronger one is known. */
export function adoptToken(token: string, document: string | undefined): void {
  const claims = claimsOf(token);
  const key = keyFor(claims ? claims.doc : document);
  remember(key, stronger(token, recall(key)));
  history.replaceState({ token }, '', location.pathname);
}

/** Drops a token that the server refused, so that it cannot outrank one that works. */
export function forgetToken(token: string, document: string | undefined): void {
  for (const key of [keyFor(document), keyFor(undefined)]) if (recall(key) === token) remember(key, undefined);
  history.replaceState(null, '');
}

/** The token in a share link's fragment or query. */
export function tokenInLink(link: string): string | undefined {
  const parameters = link.split(/[#?]/).slice(1).join('&');
  return new URLSearchParams(parameters).get('token') || undefined;
}

/** Moves a token out of the address bar, where it would be copied, bookmarked or seen. Says whether there was one. */
export function adoptTokenInAddress(document: string | undefined): boolean {
  const token = tokenInLink(location.href);
  if (token) adoptToken(token, document);
  return Boolean(token);
}
