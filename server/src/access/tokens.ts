// A token is a JWT signed with HS256, so that an app can make one in any language. `docs/access.md` lists the claims.
import { createHash, randomUUID } from 'node:crypto';
import { isDocumentName, type Role } from '@glyphsync/protocol/wire';
import type { JWTPayload } from 'jose';
import { AccessError, type Credential, expiredError, isRole, ROLES } from './grant.ts';

export interface TokenOptions {
  readonly secret: string;
  readonly role: Role;
  /** The one document that the token opens. Absent for all. */
  readonly document?: string;
  readonly user?: string;
  /** Seconds until it expires: a day unless given. */
  readonly ttl?: number;
}

export interface Token extends Credential {
  readonly id: string;
  readonly expiresAt: number;
}

export const MAX_TTL = 100 * 365 * 86_400;
const DEFAULT_TTL = 86_400;
const ALGORITHM = 'HS256';

export const tokenKey = (id: string): string => `token:${id}`;
export const userKey = (user: string): string => `user:${user}`;

function keyOf(secret: string): Uint8Array {
  if (!secret) throw new RangeError('The secret is empty.');
  return new TextEncoder().encode(secret);
}

/** What makes a token a share link. */
interface LinkClaims {
  /** The revocation keys of the token that asked for this one, so that revoking that ends both, and their dates. */
  readonly via?: readonly string[];
  readonly viaAt?: readonly number[];
  readonly gen?: number;
  readonly notAfter?: number;
}

export async function signToken(
  { secret, role, document, user, ttl = DEFAULT_TTL }: TokenOptions,
  { notAfter = Infinity, ...link }: LinkClaims = {},
): Promise<string> {
  if (!isRole(role)) throw new RangeError(`The role must be one of ${ROLES.join(', ')}.`);
  if (!(ttl > 0 && ttl <= MAX_TTL)) throw new RangeError(`A token must last between 1 and ${MAX_TTL} seconds.`);
  for (const [what, name] of Object.entries({ document, user })) {
    if (name !== undefined && !isDocumentName(name)) {
      throw new RangeError(`A ${what} name is 1 to 256 characters, none of them a control character.`);
    }
  }
  const { SignJWT } = await import('jose/jwt/sign');
  // `iat` keeps its fraction, so that a token made just after its user was revoked is not caught too.
  const iat = Date.now() / 1000;
  const exp = Math.min(Math.ceil(iat + ttl), notAfter / 1000);
  return new SignJWT({ role, doc: document, sub: user, ...link, jti: randomUUID(), iat, exp })
    .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT' })
    .sign(keyOf(secret));
}

/** Signs a token that a server with the same secret accepts. */
export const createToken = (options: TokenOptions): Promise<string> => signToken(options);

const invalid = (cause: string): AccessError => new AccessError('token-invalid', `The token is not valid: ${cause}.`);

async function verifiedClaims(secret: string, token: string, evenIfExpired: boolean): Promise<JWTPayload> {
  const { jwtVerify } = await import('jose/jwt/verify');
  try {
    return (await jwtVerify(token, keyOf(secret), { algorithms: [ALGORITHM], requiredClaims: ['exp'] })).payload;
  } catch (error) {
    const { code, claim, payload } = error as { code?: string; claim?: string; payload?: JWTPayload };
    // The signature is checked before the claims.
    if (code === 'ERR_JWT_EXPIRED' && evenIfExpired) return payload!;
    if (code === 'ERR_JWT_EXPIRED') throw expiredError();
    if (code === 'ERR_JWS_SIGNATURE_VERIFICATION_FAILED')
      throw invalid('it was signed with another secret, or changed');
    throw invalid(
      claim ? `its "${claim}" claim is missing or does not hold` : `it is not a JWT signed with ${ALGORITHM}`,
    );
  }
}

export async function readToken(secret: string, token: string, { evenIfExpired = false } = {}): Promise<Token> {
  const claims = await verifiedClaims(secret, token, evenIfExpired);
  const name = (claim: string): string | undefined => {
    const value = claims[claim];
    // A `doc` of null is refused, not read as absent: a slip in an app must not open every document.
    if (value === undefined || (typeof value === 'string' && isDocumentName(value))) return value;
    throw invalid(`its "${claim}" claim is not a text of 1 to 256 characters`);
  };
  if (!isRole(claims.role)) throw invalid(`its "role" claim is not one of ${ROLES.join(', ')}`);
  const user = name('sub');
  // Without the signature, which can be spelled in several ways.
  const id =
    name('jti') ??
    createHash('sha256')
      .update(token.slice(0, token.lastIndexOf('.')))
      .digest('hex');
  const ownKeys = [tokenKey(id), ...(user ? [userKey(user)] : [])];
  const issuedAt = Math.round((claims.iat ?? 0) * 1000);
  const isLink = Array.isArray(claims.via);
  return {
    id,
    role: claims.role,
    document: name('doc'),
    user,
    issuedAt,
    expiresAt: Math.round(Math.min(claims.exp! * 1000, Date.now() + MAX_TTL * 1000)),
    ownKeys,
    revokedBy: [...ownKeys, ...(Array.isArray(claims.via) ? claims.via.map(String) : [])],
    datedAt: Array.isArray(claims.viaAt) ? [...ownKeys.map(() => issuedAt), ...claims.viaAt.map(Number)] : undefined,
    generation: isLink && typeof claims.gen === 'number' ? claims.gen : undefined,
  };
}
