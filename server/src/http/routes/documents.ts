import { MIMEType } from 'node:util';
import { FORMATS } from '@glyphsync/protocol/formats';
import type { DocumentInfo } from '../../storage/store.ts';
import { requireFormat } from '../../conversion/format-names.ts';
import type { App, Services } from '../app.ts';
import { conditionsOf, isCached } from '../../documents/entity-tags.ts';
import { largestBundle } from '../../documents/uploads.ts';
import { asBuffer, downloadHeaders, warningsHeader } from '../file-headers.ts';
import { confirmReading } from '../guard.ts';
import * as s from '../schemas.ts';

const documentSchema = s.fields({ name: s.text, createdAt: s.time, updatedAt: s.time, byteLength: s.integer }, [
  'name',
  'createdAt',
  'updatedAt',
  'byteLength',
]);
const format = { type: 'string', description: FORMATS.map(({ name }) => name).join(', ') } as const;

const describe = ({ name, createdAt, updatedAt, byteLength }: DocumentInfo) => ({
  name,
  createdAt: s.isoTime(createdAt),
  updatedAt: s.isoTime(updatedAt),
  byteLength,
});

export function documentRoutes(app: App, { store, documents }: Services): void {
  app.get(
    '/api/docs',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'listDocuments',
        summary: 'List documents by name',
        querystring: s.fields({
          limit: { type: 'integer', minimum: 1, maximum: 1000, default: 100 },
          after: { ...s.label, minLength: 0, description: "The previous page's `next`" },
        }),
        response: { 200: s.fields({ documents: s.listOf(documentSchema), next: s.text }, ['documents']) },
      },
    },
    async ({ query: { limit, after }, credential }) => {
      if (credential.document !== undefined) {
        const own = after ? undefined : await store.documents.info(credential.document);
        return { documents: own ? [describe(own)] : [] };
      }
      const found = await store.documents.list({ after, limit: limit + 1 });
      return { documents: found.slice(0, limit).map(describe), next: found[limit] && found[limit - 1]!.name };
    },
  );

  app.get(
    '/api/docs/:doc',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'getDocument',
        summary: 'Describe a document',
        params: s.documentParams,
        response: { 200: documentSchema },
      },
    },
    async ({ params }) => describe(await documents.info(params.doc)),
  );

  const titlePart = s.fields({ text: s.text, glyph: s.text }, ['text']);
  app.get(
    '/api/docs/:doc/title',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'getTitle',
        summary: "Read a document's first line",
        params: s.documentParams,
        response: { 200: s.fields({ title: s.listOf(titlePart) }, ['title']) },
      },
    },
    async ({ params }) => ({ title: (await documents.title(params.doc)).map((part) => ({ ...part })) }),
  );

  app.delete(
    '/api/docs/:doc',
    {
      config: { role: 'admin' },
      schema: {
        operationId: 'deleteDocument',
        summary: 'Delete a document with its versions and images',
        params: s.documentParams,
        response: { 204: s.nothing },
      },
    },
    async ({ params: { doc }, headers, credential, confirm }, reply) => {
      await documents.delete(doc, { author: credential.user, confirm, ...conditionsOf(headers) });
      return reply.code(204).send(null);
    },
  );
}

function charsetOf(contentType = ''): string | undefined {
  try {
    return new MIMEType(contentType).params.get('charset') ?? undefined;
  } catch {
    return undefined;
  }
}

export function contentRoutes(app: App, { access, documents }: Services): void {
  const formatSchema = s.fields({ name: s.text, label: s.text, mediaType: s.text, extensions: s.listOf(s.text) });
  app.get(
    '/api/formats',
    {
      config: { role: 'anyone' },
      schema: {
        operationId: 'listFormats',
        summary: 'List the formats of import and export',
        response: { 200: s.fields({ formats: s.listOf(formatSchema) }, ['formats']) },
      },
    },
    async () => ({
      formats: FORMATS.map(({ name, label, mediaType, extensions }) => ({
        name,
        label,
        mediaType,
        extensions: [...extensions],
      })),
    }),
  );

  app.get(
    '/api/docs/:doc/export',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'exportDocument',
        summary: 'Export a document or one of its versions',
        params: s.documentParams,
        querystring: s.fields({
          format: { ...format, default: 'json' },
          version: s.label,
          images: { type: 'boolean', default: true, description: "False leaves the images' bytes out" },
        }),
        response: { 200: s.file('The file'), 304: { ...s.nothing, description: 'Unchanged since If-None-Match' } },
      },
    },
    async (request, reply) => {
      const {
        params: { doc },
        query,
        headers: { 'if-none-match': held },
      } = request;
      const target = requireFormat(query.format);
      reply.header('cache-control', 'private, no-cache');
      if (held !== undefined && query.version === undefined) {
        const etag = await documents.etag(doc);
        if (isCached(held, etag)) return reply.code(304).header('etag', etag).send(null);
      }
      const { content, warnings, etag } = await documents.export(doc, {
        ...query,
        mayBeBase: request.credential.role !== 'read',
      });
      await confirmReading(access, request);
      reply.headers({ etag, ...downloadHeaders(doc, target), ...warningsHeader(warnings) });
      return reply.send(content instanceof Uint8Array ? asBuffer(content) : content);
    },
  );

  const edited = s.fields({ name: s.text, format: s.text, changed: s.boolean, warnings: s.warnings }, [
    'name',
    'changed',
    'warnings',
  ]);
  app.patch(
    '/api/docs/:doc/content',
    {
      config: { role: 'write' },
      schema: {
        operationId: 'patchContent',
        summary: 'Find text and change it, in one commit or not at all',
        params: s.documentParams,
        headers: s.conditionHeaders,
        // The fields have no types here, since the validator would turn a null into an empty replacement.
        body: s.fields({ edits: { description: 'A list of {find, replace | before | after, format?, all?}' } }, [
          'edits',
        ]),
        response: { 200: edited },
      },
    },
    async ({ params: { doc }, body, headers, credential, confirm }, reply) => {
      const options = { author: credential.user, confirm, ...conditionsOf(headers) };
      const { changed, etag, warnings } = await documents.patch(doc, body.edits, options);
      reply.headers({ etag, ...warningsHeader(warnings) });
      return { name: doc, changed, warnings: warnings.map((warning) => ({ ...warning })) };
    },
  );

  for (const [method, mode, summary] of [
    ['PUT', 'replace', 'Create a document, or make it equal to a file by the smallest edit'],
    ['POST', 'append', 'Append a file to a document, creating it if need be'],
  ] as const) {
    app.route({
      method,
      url: '/api/docs/:doc/content',
      config: { role: 'write', file: { maxBytes: largestBundle(documents.limits), tooLarge: 'over-limit' } },
      schema: {
        operationId: `${mode}Content`,
        summary,
        params: s.documentParams,
        headers: s.conditionHeaders,
        querystring: s.fields({
          format,
          filename: { type: 'string', description: 'Decides the format if neither `format` nor the content does' },
          base: {
            type: 'string',
            description:
              'For PUT: the ETag of the export that the file was made from. Only its differences are applied',
          },
          charset: { type: 'string', description: "Outranks the Content-Type's" },
        }),
        response: { 200: edited, 201: edited },
      },
      async handler({ params: { doc }, query, headers, upload, credential, confirm }, reply) {
        const { created, changed, etag, warnings, ...read } = await documents.import(doc, upload, {
          mode,
          format: query.format,
          fileName: query.filename,
          base: query.base,
          charset: query.charset ?? charsetOf(headers['content-type']),
          author: credential.user,
          confirm,
          ...conditionsOf(headers),
        });
        reply.code(created ? 201 : 200).headers({ etag, ...warningsHeader(warnings) });
        return { name: doc, format: read.format, changed, warnings: warnings.map((warning) => ({ ...warning })) };
      },
    });
  }
}
