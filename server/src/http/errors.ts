import { FormatError } from '@glyphsync/protocol/formats';
import { ImageError } from '@glyphsync/protocol/glyph';
import { Refusal } from '@glyphsync/protocol/wire';
import type { FastifyReply } from 'fastify';
import { ApiError } from '../errors.ts';
import { BASE_HEADERS } from './guard.ts';

/** The error as a caller may see it, or nothing if it is a fault of ours. */
export function asRefusal(error: unknown): ApiError | undefined {
  if (error instanceof ApiError) return error as ApiError;
  if (error instanceof FormatError || error instanceof ImageError) return new ApiError(error.code, error.message);
  if (error instanceof Refusal) {
    const code =
      error.code === 'bad-update' ? 'malformed' : error.code === 'document-too-large' ? error.code : 'unavailable';
    return new ApiError(code, error.message);
  }
  const { code, statusCode = 500, message } = error as { code?: string; statusCode?: number; message: string };
  // Fastify's own message quotes the address, query and all.
  if (code === 'FST_ERR_BAD_URL') return new ApiError('bad-request', 'The path is not valid percent-encoded UTF-8.');
  return statusCode < 500 ? new ApiError('bad-request', `The request is not valid: ${message}.`) : undefined;
}

export function sendError(reply: FastifyReply, { code, message, status, edit }: ApiError): void {
  for (const header of ['etag', 'content-disposition', 'content-encoding']) reply.removeHeader(header);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 503) reply.header('retry-after', '1');
  void reply.code(status).headers(BASE_HEADERS).type('application/json').send({ error: { code, message, edit } });
}
