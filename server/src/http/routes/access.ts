import { ROLES } from '../../access/index.ts';
import { createLink, namedToken, revokeLink } from '../../access/links.ts';
import { MAX_TTL, tokenKey, userKey } from '../../access/tokens.ts';
import { ApiError } from '../../errors.ts';
import type { App, Services } from '../app.ts';
import { requireAllDocuments } from '../guard.ts';
import * as s from '../schemas.ts';

const role = { type: 'string', enum: ROLES } as const;
const SHARING = { tokens: 'tokens', open: 'open', app: 'none' } as const;

export function accessRoutes(app: App, { access }: Services): void {
  app.get(
    '/api/access',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'getAccess',
        summary: 'Ask what the caller may do',
        querystring: s.fields({ doc: s.label }),
        response: {
          200: s.fields(
            {
              role,
              document: s.text,
              user: s.text,
              expiresAt: s.time,
              sharing: { type: 'string', enum: ['tokens', 'open', 'none'] },
            },
            ['role', 'sharing'],
          ),
        },
      },
    },
    async ({ credential: { role, document, user, expiresAt } }) => ({
      role,
      document,
      user,
      expiresAt: Number.isFinite(expiresAt) ? s.isoTime(expiresAt!) : undefined,
      sharing: SHARING[access.mode],
    }),
  );

  app.post(
    '/api/docs/:doc/links',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'createLink',
        summary: "Make a share link, with at most the caller's own role",
        params: s.documentParams,
        body: s.fields(
          {
            role: { type: 'string', enum: ['read', 'write'] },
            ttl: { type: 'integer', minimum: 1, maximum: MAX_TTL, description: 'Seconds; a week unless given' },
            user: { ...s.label, description: 'Only an admin may give one' },
          },
          ['role'],
        ),
        response: {
          201: s.fields({ id: s.text, token: s.text, role, expiresAt: s.time, path: s.text }, [
            'id',
            'token',
            'role',
            'expiresAt',
            'path',
          ]),
        },
      },
    },
    async ({ params: { doc }, body, credential }, reply) => {
      const { id, token, expiresAt } = await createLink(access, credential, doc, body);
      // A fragment is never sent, so it reaches no log and no Referer.
      const path = `/d/${encodeURIComponent(doc)}#token=${token}`;
      return reply.code(201).send({ id, token, role: body.role, expiresAt: s.isoTime(expiresAt), path });
    },
  );

  app.delete(
    '/api/docs/:doc/links',
    {
      config: { role: 'read' },
      schema: {
        operationId: 'revokeLink',
        summary: 'Revoke a link that the caller made',
        params: s.documentParams,
        body: s.fields({ token: s.text }, ['token']),
        response: { 204: s.nothing },
      },
    },
    async ({ params: { doc }, body, credential }, reply) => {
      await revokeLink(access, credential, doc, body.token);
      return reply.code(204).send(null);
    },
  );

  app.post(
    '/api/revocations',
    {
      config: { role: 'admin' },
      schema: {
        operationId: 'revoke',
        summary: "Revoke a token, or all of a user's tokens so far, with the links made from them",
        body: s.fields({ token: s.text, id: s.label, user: s.label }),
        response: { 204: s.nothing },
      },
    },
    async (request, reply) => {
      requireAllDocuments(request);
      const { token, id, user } = request.body;
      if ([token, id, user].filter((value) => value !== undefined).length !== 1) {
        throw new ApiError('bad-request', 'Give exactly one of token, id and user.');
      }
      if (access.mode === 'open')
        throw new ApiError('no-secret', 'This server lets everyone in, so nothing can be revoked.');
      await access.revoke(user === undefined ? tokenKey(id ?? (await namedToken(access, token!)).id) : userKey(user));
      return reply.code(204).send(null);
    },
  );
}
