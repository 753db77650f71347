/** Every error code of the HTTP API, with its status. */
export const ERROR_STATUS = {
  'bad-request': 400,
  'unknown-format': 400,
  'hash-mismatch': 400,
  'token-required': 401,
  'token-invalid': 401,
  'token-expired': 401,
  'token-revoked': 401,
  forbidden: 403,
  'foreign-origin': 403,
  'foreign-host': 403,
  'not-found': 404,
  'document-not-found': 404,
  'blob-not-found': 404,
  'version-not-found': 404,
  'stock-document': 409,
  'foreign-document': 409,
  'missing-updates': 409,
  'no-match': 409,
  'several-matches': 409,
  'edits-overlap': 409,
  'no-secret': 409,
  'precondition-failed': 412,
  'base-not-found': 412,
  'body-too-large': 413,
  'document-too-large': 413,
  'blob-quota': 413,
  'too-many-bytes': 413,
  'too-many-pixels': 413,
  'over-limit': 413,
  'memory-limit': 413,
  'time-limit': 413,
  'unsupported-image': 415,
  'unsupported-encoding': 415,
  unsupported: 415,
  'damaged-image': 422,
  malformed: 422,
  ambiguous: 422,
  internal: 500,
  busy: 503,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/** A refusal whose message is fit to show to whoever asked, over HTTP or on the command line. */
export class ApiError<Code extends ErrorCode = ErrorCode> extends Error {
  override readonly name: string = 'ApiError';
  readonly code: Code;
  /** Which edit of a `PATCH` is at fault, counted from 0. */
  edit?: number;

  constructor(code: Code, message: string) {
    super(message);
    this.code = code;
  }

  get status(): number {
    return ERROR_STATUS[this.code];
  }
}

export const mebibytes = (bytes: number): string =>
  bytes < 2 ** 20 ? `${bytes} bytes` : `${Number((bytes / 2 ** 20).toFixed(1))} MiB`;
