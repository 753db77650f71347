export { Access, type AccessOptions } from './access.ts';
export {
  AccessError,
  type Authorize,
  type Credential,
  type Grant,
  outlivedDocument,
  requireRole,
  ROLES,
} from './grant.ts';
export { createToken, type TokenOptions } from './tokens.ts';
