import type { FastifyRequest } from 'fastify';
import { type Access, AccessError, requireRole } from '../access/index.ts';
import type { App } from './app.ts';
import { checkName } from '../documents/documents.ts';

/** Nothing that the API sends may run as a page of this origin, whatever a user put in it. */
const INERT_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox";

export const BASE_HEADERS = {
  'content-security-policy': INERT_POLICY,
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cross-origin-resource-policy': 'same-site',
  'cache-control': 'no-store',
};

const tokenOf = ({ headers }: FastifyRequest): string | undefined =>
  /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];

/** Checks every request against its route's `role`, before any of its body is read. */
export function guardRoutes(app: App, access: Access): void {
  app.decorateRequest('credential');
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(BASE_HEADERS);
    access.origins.checkHost(request.raw);
    const { role } = request.routeOptions.config;
    if (role === 'anyone' || request.is404) return;
    if (!role) throw new AccessError('forbidden', 'This route is open to nobody.');
    const { doc } = request.params as { doc?: string };
    if (doc !== undefined) checkName(doc);
    const named = request.routeOptions.url === '/api/access' ? (request.query as { doc?: unknown }).doc : doc;
    request.credential = await access.admit(
      request.raw,
      typeof named === 'string' ? named : undefined,
      tokenOf(request),
    );
    requireRole(request.credential, role);
  });
}

/** For routes that concern the whole server, which a token for one document does not open, whatever its role. */
export function requireAllDocuments({ credential }: FastifyRequest): void {
  if (credential.document !== undefined) throw new AccessError('forbidden', 'This needs a token for all documents.');
}
