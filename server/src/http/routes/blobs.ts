import { GLYPH_LIMITS } from '@glyphsync/protocol/glyph';
import { RENDITION_SIZES } from '../../glyphs/renditions.ts';
import type { App, Services } from '../app.ts';
import { asBuffer } from '../file-headers.ts';
import { confirmReading } from '../guard.ts';
import * as s from '../schemas.ts';

const params = s.fields({ doc: s.doc, hash: s.hash }, ['doc', 'hash']);
const hashes = { ...s.listOf(s.hash), maxItems: 10_000 } as const;
const stored = s.fields(
  {
    hash: s.hash,
    contentType: s.text,
    byteLength: s.integer,
    width: s.integer,
    height: s.integer,
    contentIdentifier: s.text,
    contentDescription: s.text,
  },
  ['hash', 'contentType', 'byteLength', 'width', 'height', 'contentIdentifier', 'contentDescription'],
);

export function blobRoutes(app: App, { store, access, documents: { blobs } }: Services): void {
  app.put(
    '/api/docs/:doc/blobs/:hash',
    {
      config: { role: 'write', file: { maxBytes: GLYPH_LIMITS.bytes, tooLarge: 'too-many-bytes' } },
      schema: { operationId: 'putBlob', summary: 'Store an image', params, response: { 200: stored, 201: stored } },
    },
    async ({ params: { doc, hash }, file, confirm }, reply) => {
      const { image, isNew } = await blobs.put(doc, hash, file, confirm);
      const { contentType, width, height, contentIdentifier = hash, contentDescription = '' } = image;
      reply.code(isNew ? 201 : 200);
      return { hash, contentType, byteLength: file.length, width, height, contentIdentifier, contentDescription };
    },
  );

  app.get(
    '/api/docs/:doc/blobs/:hash',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'getBlob',
        summary: 'Read an image: the original, or a rendition that any browser shows',
        params,
        querystring: s.fields({
          size: {
            type: 'integer',
            minimum: 1,
            maximum: GLYPH_LIMITS.pixelsPerSide,
            description: `The longest side in pixels, rounded up to one of ${RENDITION_SIZES.join(', ')}`,
          },
        }),
        response: { 200: s.file('The image') },
      },
    },
    async (request, reply) => {
      const { params, query } = request;
      const { contentType, bytes } = await blobs.get(params.doc, params.hash, query.size);
      await confirmReading(access, request);
      reply.type(contentType).header('cache-control', 'private, max-age=31536000, immutable');
      return reply.send(asBuffer(bytes));
    },
  );

  app.post(
    '/api/docs/:doc/blobs/missing',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'findMissingBlobs',
        summary: 'Ask which images a document has no bytes for',
        params: s.documentParams,
        body: s.fields({ hashes }, ['hashes']),
        response: { 200: s.fields({ missing: hashes }, ['missing']) },
      },
    },
    async ({ params: { doc }, body }) => ({ missing: await store.blobs.missing(doc, body.hashes) }),
  );
}
