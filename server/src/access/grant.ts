import type { IncomingMessage } from 'node:http';
import type { RefusalCode, Role } from '@glyphsync/protocol/wire';
import { ApiError, type ErrorCode } from '../errors.ts';

/** What a caller may do. */
export interface Grant {
  readonly role: Role;
  /** The one document that the grant opens. Absent for all. */
  readonly document?: string;
  /** The name that history records for this caller's edits. */
  readonly user?: string;
  /** Milliseconds since 1970. An open socket is closed then, unless it has renewed its token. */
  readonly expiresAt?: number;
}

/**
 * An app's own access check, called for each socket, token renewal and API request. `document` is absent for routes
 * that concern no single document, such as the list. Return nothing to refuse.
 */
export type Authorize = (attempt: {
  readonly token: string | undefined;
  readonly document: string | undefined;
  readonly request: IncomingMessage;
}) => Grant | undefined | Promise<Grant | undefined>;

/** A grant with what revocation needs to know of it. */
export interface Credential extends Grant {
  readonly issuedAt: number;
  /** The revocation keys of its token and its user. */
  readonly ownKeys: readonly string[];
  /** Those, and the keys of the tokens that it was made with. Revoking any of them ends the grant. */
  readonly revokedBy: readonly string[];
  /** For each of those, when the token that brought it was issued. `issuedAt` stands in for any that are absent. */
  readonly datedAt?: readonly number[];
  /** Set on a share link: it opens only this generation of its document. */
  readonly generation?: number;
}

export const outlivedDocument = (credential: Credential, generation: number): boolean =>
  credential.generation !== undefined && credential.generation !== generation;

/** Its codes are those that a socket and an HTTP response can both carry. */
export class AccessError extends ApiError<ErrorCode & RefusalCode> {
  override readonly name = 'AccessError';
}

/** Each includes those before it. */
export const ROLES = ['read', 'write', 'admin'] as const satisfies readonly Role[];

export const isRole = (value: unknown): value is Role => ROLES.includes(value as Role);

export function requireRole({ role }: Grant, needed: Role): void {
  if (ROLES.indexOf(role) < ROLES.indexOf(needed)) {
    throw new AccessError('forbidden', `This needs the ${needed} role, and the token has ${role}.`);
  }
}

export const expiredError = (): AccessError => new AccessError('token-expired', 'The token has expired.');
