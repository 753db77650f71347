import type { FormatWarning } from '@glyphsync/protocol/formats';
import { pageToken } from './access/tokens.ts';
import { serverPath } from './address.ts';

/** A request that failed. `status` is 0 if the server was not reached. */
export class RequestError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** Rejects with the server's own explanation unless the request succeeded. */
export async function successful(request: Promise<Response>): Promise<Response> {
  const response = await request.catch(() => {
    throw new RequestError(0, 'The server cannot be reached.');
  });
  // A sign-in proxy answers 200 to anything. The server sends a page only as an export, which is a download.
  const isPage = response.headers.get('content-type')?.includes('html') && !response.headers.has('content-disposition');
  if (response.ok && (response.redirected || isPage)) {
    throw new RequestError(0, 'Something other than the server answered. Reload the page to sign in again.');
  }
  if (response.ok) return response;
  const body = (await response.json().catch(() => undefined)) as { error?: { message?: string } } | undefined;
  throw new RequestError(response.status, body?.error?.message ?? `The server answered ${response.status}.`);
}

export const jsonOf = async <Body>(request: Promise<Response>): Promise<Body> =>
  (await (await successful(request)).json()) as Body;

export const withJson = (method: string, body: object): RequestInit => ({
  method,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

export const documentPath = (name: string): string => `/docs/${encodeURIComponent(name)}`;

/** Calls a route under `/api` with this page's token. An open document's own routes go through its session. */
export function request(path: string, init: RequestInit = {}, document?: string): Promise<Response> {
  const headers = new Headers(init.headers);
  const token = pageToken(document);
  if (token) headers.set('authorization', `Bearer ${token}`);
  return fetch(`${serverPath}/api${path}`, { ...init, headers });
}

export interface Access {
  readonly role: 'read' | 'write' | 'admin';
  /** Absent for access to all documents. */
  readonly document?: string;
  readonly sharing: 'tokens' | 'open' | 'none';
}

export const fetchAccess = (document?: string): Promise<Access> =>
  jsonOf(request(document === undefined ? '/access' : `/access?doc=${encodeURIComponent(document)}`, {}, document));

export const warningsOf = (response: Response): FormatWarning[] =>
  JSON.parse(response.headers.get('glyphsync-warnings') ?? '[]') as FormatWarning[];
