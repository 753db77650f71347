import type { VersionInfo } from '../../storage/store.ts';
import type { App, Services } from '../app.ts';
import { conditionsOf } from '../../documents/entity-tags.ts';
import * as s from '../schemas.ts';

const params = s.fields({ doc: s.doc, id: s.label }, ['doc', 'id']);
const version = s.fields(
  {
    id: s.text,
    kind: { type: 'string', description: 'automatic, named or before-restore' },
    name: s.text,
    createdAt: s.time,
    authors: s.listOf(s.text),
  },
  ['id', 'kind', 'createdAt', 'authors'],
);

const describe = ({ id, kind, name, createdAt, authors }: VersionInfo) => ({
  id,
  kind,
  name,
  createdAt: s.isoTime(createdAt),
  authors: [...authors],
});

export function versionRoutes(app: App, { history }: Services): void {
  app.get(
    '/api/docs/:doc/versions',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'listVersions',
        summary: 'List versions, newest first',
        params: s.documentParams,
        response: { 200: s.fields({ versions: s.listOf(version) }, ['versions']) },
      },
    },
    async ({ params: { doc } }) => ({ versions: (await history.list(doc)).map(describe) }),
  );

  app.post(
    '/api/docs/:doc/versions',
    {
      config: { role: 'write' },
      schema: {
        operationId: 'createVersion',
        summary: 'Save the document as a version',
        params: s.documentParams,
        body: s.fields({ name: { ...s.label, minLength: 0 } }),
        response: { 201: version },
      },
    },
    async ({ params: { doc }, body, confirm }, reply) =>
      reply.code(201).send(describe(await history.saveNamed(doc, body.name || undefined, confirm))),
  );

  app.post(
    '/api/docs/:doc/versions/:id/restore',
    {
      config: { role: 'write' },
      schema: {
        operationId: 'restoreVersion',
        summary: 'Make the document equal to a version, as a new edit',
        params,
        headers: s.conditionHeaders,
        response: { 200: s.fields({ restored: s.text, previous: version }, ['restored']) },
      },
    },
    async ({ params: { doc, id }, headers, credential, confirm }, reply) => {
      const { etag, previous } = await history.restore(doc, id, {
        author: credential.user,
        confirm,
        ...conditionsOf(headers),
      });
      reply.header('etag', etag);
      return { restored: id, previous: previous && describe(previous) };
    },
  );

  app.delete(
    '/api/docs/:doc/versions/:id',
    {
      config: { role: 'admin' },
      schema: { operationId: 'deleteVersion', summary: 'Delete a version', params, response: { 204: s.nothing } },
    },
    async ({ params: { doc, id } }, reply) => {
      await history.delete(doc, id);
      return reply.code(204).send(null);
    },
  );
}
