export { Access, type AccessOptions } from './access.ts';
export { AccessError, type Authorize, type Credential, type Grant, requireRole, ROLES } from './grant.ts';
export { createToken, type TokenOptions } from './tokens.ts';
