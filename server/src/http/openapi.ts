import swagger from '@fastify/swagger';
import type { FastifyContextConfig } from 'fastify';
import type { App } from './app.ts';
import { binary, failure } from './schemas.ts';

/** Must come before the routes, which it describes from their schemas and their `config`. */
export async function describeRoutes(app: App): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'Glyphsync',
        version: '1',
        description: 'Documents, their images, their history and who may open them.',
      },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } } },
    },
    transform({ schema, url, route }) {
      const { role, file } = route.config as FastifyContextConfig;
      return {
        url,
        schema: {
          ...schema,
          ...(role !== 'anyone' && { description: `Needs the ${role} role.`, security: [{ token: [] }] }),
          ...(file && { consumes: ['application/octet-stream'], body: binary }),
          response: { ...(schema.response as object), default: failure },
        },
      };
    },
  });
  app.get('/api/openapi.json', { config: { role: 'anyone' }, schema: { hide: true } }, () => app.swagger());
}
