// Bodies are read here, not by fastify's parsers. Those go by Content-Type, which curl and browsers fill with anything,
// and they close the connection on a refusal, so that a client which is still sending never reads why.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { receiveUpload, releaseUpload, type Upload } from '../documents/uploads.ts';
import { ApiError, mebibytes } from '../errors.ts';
import type { App } from './app.ts';

const JSON_BODY = { maxBytes: 2 ** 20, tooLarge: 'body-too-large' } as const;
/** For all the requests in progress together. */
const MAX_HELD_BYTES = 512 * 2 ** 20;
const MAX_SPILLED = 4;

const busy = (): ApiError => new ApiError('busy', 'Too many uploads are in progress.');

function parseJson(bytes: Uint8Array): unknown {
  try {
    return bytes.length === 0 ? {} : JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new ApiError('bad-request', 'The body is not valid JSON.');
  }
}

export function readBodies(app: App): void {
  let [held, spilled] = [0, 0];

  async function read({ raw, headers, routeOptions }: FastifyRequest, reply: FastifyReply): Promise<Upload> {
    const { maxBytes, tooLarge } = routeOptions.config.file ?? JSON_BODY;
    const checkSize = (size: number): void => {
      if (size > maxBytes) throw new ApiError(tooLarge, `The body is too large: the limit is ${mebibytes(maxBytes)}.`);
    };
    checkSize(Number(headers['content-length']));
    if ((headers['content-encoding'] ?? 'identity') !== 'identity') {
      throw new ApiError('unsupported-encoding', 'Send the body as it is, without a Content-Encoding.');
    }
    const own = { size: 0, held: 0, spilled: 0 };
    async function* chunks(): AsyncGenerator<Buffer> {
      try {
        for await (const chunk of raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
          checkSize((own.size += chunk.length));
          if (!own.spilled) {
            if (held + chunk.length > MAX_HELD_BYTES) throw busy();
            own.held += chunk.length;
            held += chunk.length;
          }
          yield chunk;
        }
      } catch (error) {
        throw error instanceof ApiError ? error : new ApiError('bad-request', 'The body was cut off.');
      }
    }
    try {
      return await receiveUpload(chunks(), () => {
        if (spilled >= MAX_SPILLED) throw busy();
        spilled += own.spilled = 1;
      });
    } catch (error) {
      raw.resume();
      throw error;
    } finally {
      const release = (): void => void ([held, spilled] = [held - own.held, spilled - own.spilled]);
      if (reply.raw.destroyed) release();
      else reply.raw.once('close', release);
    }
  }

  app.decorateRequest('file');
  app.decorateRequest('upload');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _stream, done) => done(null));
  app.addHook('preValidation', async (request, reply) => {
    const { config, schema } = request.routeOptions;
    if (!config.file && !schema?.body) return;
    request.upload = await read(request, reply);
    if (request.upload instanceof Uint8Array) request.file = request.upload;
    if (!config.file) request.body = parseJson(request.file);
  });
  // Not when the caller hangs up, since the handler may still be reading.
  app.addHook('onSend', async ({ upload }) => {
    if (upload) await releaseUpload(upload);
  });
}
