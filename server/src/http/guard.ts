import type { FastifyRequest } from 'fastify';
import { type Access, AccessError, type Credential, requireRole } from '../access/index.ts';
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

async function admit(access: Access, request: FastifyRequest): Promise<Credential> {
  const { url, config } = request.routeOptions;
  if (!config.role || config.role === 'anyone') throw new AccessError('forbidden', 'This route is open to nobody.');
  const { doc } = request.params as { doc?: string };
  if (doc !== undefined) checkName(doc);
  const named = url === '/api/access' ? (request.query as { doc?: unknown }).doc : doc;
  const credential = await access.admit(request.raw, typeof named === 'string' ? named : undefined, tokenOf(request));
  await access.confirmDocument(credential);
  requireRole(credential, config.role);
  return credential;
}

/**
 * Checks every request against its route's `role` before any of its body is read, and again when it takes effect,
 * which a slow sender or a long conversion can put off for minutes. A route that takes a file or waits its turn makes
 * the second check itself, with `request.confirm`.
 */
export function guardRoutes(app: App, access: Access): void {
  app.decorateRequest('credential');
  app.decorateRequest('confirm', {
    getter() {
      return async () => {
        // An app's grant is dated when it is given, so only the first one shows a revocation since.
        if (access.mode === 'app') await access.confirm(this.credential);
        this.credential = await admit(access, this);
      };
    },
  });
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(BASE_HEADERS);
    access.origins.checkHost(request.raw);
    if (request.routeOptions.config.role !== 'anyone' && !request.is404)
      request.credential = await admit(access, request);
  });
  app.addHook('preHandler', async (request) => {
    const { schema, config } = request.routeOptions;
    if (schema?.body && config.role !== 'anyone') await request.confirm();
  });
}

/** For content that took a while to prepare. The app's own check is not asked again. */
export async function confirmReading(access: Access, { credential }: FastifyRequest): Promise<void> {
  await access.confirm(credential);
  await access.confirmDocument(credential);
}

/** For routes that concern the whole server, which a token for one document does not open, whatever its role. */
export function requireAllDocuments({ credential }: FastifyRequest): void {
  if (credential.document !== undefined) throw new AccessError('forbidden', 'This needs a token for all documents.');
}
