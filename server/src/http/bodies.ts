// Bodies are read here, not by fastify's parsers. Those go by Content-Type, which curl and browsers fill with anything,
// and they close the connection on a refusal, so that a client which is still sending never reads why.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ApiError, mebibytes } from '../errors.ts';
import type { App } from './app.ts';

const JSON_BODY = { maxBytes: 2 ** 20, tooLarge: 'body-too-large' } as const;
/** For all the requests in progress together. */
const MAX_HELD_BYTES = 512 * 2 ** 20;

function parseJson(bytes: Uint8Array): unknown {
  try {
    return bytes.length === 0 ? {} : JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new ApiError('bad-request', 'The body is not valid JSON.');
  }
}

export function readBodies(app: App): void {
  let held = 0;

  async function read({ raw, headers, routeOptions }: FastifyRequest, reply: FastifyReply): Promise<Uint8Array> {
    const { maxBytes, tooLarge } = routeOptions.config.file ?? JSON_BODY;
    const checkSize = (size: number): void => {
      if (size > maxBytes) throw new ApiError(tooLarge, `The body is too large: the limit is ${mebibytes(maxBytes)}.`);
    };
    checkSize(Number(headers['content-length']));
    if ((headers['content-encoding'] ?? 'identity') !== 'identity') {
      throw new ApiError('unsupported-encoding', 'Send the body as it is, without a Content-Encoding.');
    }
    const chunks: Buffer[] = [];
    let size = 0;
    try {
      for await (const chunk of raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        checkSize(size + chunk.length);
        if (held + chunk.length > MAX_HELD_BYTES) throw new ApiError('busy', 'Too many uploads are in progress.');
        chunks.push(chunk);
        size += chunk.length;
        held += chunk.length;
      }
    } catch (error) {
      raw.resume();
      throw error instanceof ApiError ? error : new ApiError('bad-request', 'The body was cut off.');
    } finally {
      if (reply.raw.destroyed) held -= size;
      else reply.raw.once('close', () => (held -= size));
    }
    return Buffer.concat(chunks);
  }

  app.decorateRequest('file');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _stream, done) => done(null));
  app.addHook('preValidation', async (request, reply) => {
    const { config, schema } = request.routeOptions;
    if (config.file) request.file = await read(request, reply);
    else if (schema?.body) request.body = parseJson(await read(request, reply));
  });
}
