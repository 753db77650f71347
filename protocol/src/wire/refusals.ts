/** Why a server refuses, and the close code it then uses. y-websocket 3.1 stays away after 4400–4499 only. */
export const closeCodes = {
  'bad-message': 4400,
  'bad-update': 4400,
  'bad-document-name': 4400,
  'token-required': 4401,
  'token-invalid': 4401,
  'token-expired': 4401,
  'token-revoked': 4403,
  forbidden: 4403,
  'foreign-origin': 4403,
  'foreign-host': 4403,
  /** The one refusal that leaves the socket open. */
  'read-only': 4403,
  superseded: 4409,
  'document-deleted': 4410,
  'message-too-large': 4413,
  'document-too-large': 4413,
  'presence-too-large': 4413,
  'too-many-waiting-updates': 4413,
  'too-many-messages': 4429,
  'too-many-connections': 4429,
  'document-damaged': 4500,
  unavailable: 4503,
  'slow-reader': 4508,
  'shutting-down': 1001,
} as const;

export type RefusalCode = keyof typeof closeCodes;

/** A stock client is told of a limit that will pass by a code after which it comes back. */
export const stockCloseCode = (code: RefusalCode): number => (closeCodes[code] === 4429 ? 4529 : closeCodes[code]);

export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly code: RefusalCode;

  constructor(code: RefusalCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
