import type { App, Services } from '../app.ts';
import { requireAllDocuments } from '../guard.ts';
import * as s from '../schemas.ts';

export function operationRoutes(app: App, { rooms }: Services): void {
  app.get(
    '/healthz',
    {
      config: { role: 'anyone' },
      schema: {
        operationId: 'getHealth',
        summary: 'Ask whether the server can commit edits',
        response: { 200: s.fields({ status: s.text }, ['status']), 503: s.failure },
      },
    },
    async (_request, reply) => {
      const { ok, reason = 'The server is not ready.' } = rooms.health();
      if (ok) return { status: 'ok' };
      return reply.code(503).send({ status: 'unavailable', error: { code: 'unavailable', message: reason } });
    },
  );

  app.get(
    '/metrics',
    {
      config: { role: 'admin' },
      schema: {
        operationId: 'getMetrics',
        summary: 'Read Prometheus metrics',
        response: { 200: s.file('Prometheus text') },
      },
    },
    async (request, reply) => {
      requireAllDocuments(request);
      return reply.type('text/plain; version=0.0.4; charset=utf-8').send(await rooms.metrics());
    },
  );
}
