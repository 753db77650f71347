import { ApiError } from '../errors.ts';
import type { Access } from './access.ts';
import { AccessError, type Credential, requireRole } from './grant.ts';
import { readToken, signToken, type Token, tokenKey } from './tokens.ts';

export interface LinkRequest {
  readonly role: 'read' | 'write';
  readonly ttl?: number;
  readonly user?: string;
}

const DEFAULT_TTL = 7 * 86_400;
/** Each link carries the keys of all those before it, and must still fit in a header. */
const MAX_ANCESTOR_KEYS = 16;

function secretOf({ secret }: Access): string {
  if (secret) return secret;
  throw new ApiError('no-secret', 'This server has no secret, so it neither makes nor reads tokens.');
}

/** A token for one document that gives no more than its maker has, and ends when its maker is revoked or the document deleted. */
export async function createLink(
  access: Access,
  maker: Credential,
  document: string,
  { role, ttl = DEFAULT_TTL, user }: LinkRequest,
): Promise<Token & { token: string }> {
  const secret = secretOf(access);
  requireRole(maker, role);
  const isAdmin = maker.role === 'admin';
  if (user !== undefined && !isAdmin)
    throw new AccessError('forbidden', 'Only an admin can make a link in the name of a user.');
  if (maker.revokedBy.length > MAX_ANCESTOR_KEYS) {
    throw new AccessError('forbidden', 'This link has been passed on too many times to make another.');
  }
  // Or anyone could renew their own access for ever.
  const notAfter = isAdmin ? undefined : maker.expiresAt;
  const gen = maker.generation ?? (await access.generationOf(document));
  // Dated as its maker's token is, so that a revocation which ends that ends the link, however they cross in time.
  const viaAt = maker.revokedBy.map((_, index) => maker.datedAt?.[index] ?? maker.issuedAt);
  const token = await signToken({ secret, role, document, user, ttl }, { via: maker.revokedBy, viaAt, gen, notAfter });
  return { ...(await readToken(secret, token)), token };
}

/** Reads a token that a request names, as opposed to the one it came with. An expired one may have living links. */
export async function namedToken(access: Access, token: string): Promise<Token> {
  try {
    return await readToken(secretOf(access), token, { evenIfExpired: true });
  } catch (error) {
    throw error instanceof AccessError ? new ApiError('bad-request', error.message) : error;
  }
}

export async function revokeLink(access: Access, caller: Credential, document: string, token: string): Promise<void> {
  const link = await namedToken(access, token);
  // The caller's own token or user, not the ancestors that it shares with other links.
  const isMaker = caller.ownKeys.some((key) => link.revokedBy.includes(key) && !link.ownKeys.includes(key));
  if (link.document !== document || !(isMaker || caller.role === 'admin')) {
    throw new AccessError('forbidden', 'Only its maker or an admin can revoke a link to this document.');
  }
  await access.revoke(tokenKey(link.id));
}
