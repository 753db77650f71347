import type { IncomingMessage, ServerResponse } from 'node:http';
import cors from '@fastify/cors';
import fastify, { type HTTPMethods } from 'fastify';
import type { Logger } from 'pino';
import { ApiError } from '../errors.ts';
import { type App, attachedRequests, type Services } from './app.ts';
import { readBodies } from './bodies.ts';
import { asRefusal, sendError } from './errors.ts';
import { WARNINGS_HEADER } from './file-headers.ts';
import { guardRoutes } from './guard.ts';
import { describeRoutes } from './openapi.ts';
import { accessRoutes } from './routes/access.ts';
import { blobRoutes } from './routes/blobs.ts';
import { contentRoutes, documentRoutes } from './routes/documents.ts';
import { operationRoutes } from './routes/operations.ts';
import { pageRoutes } from './routes/page.ts';
import { versionRoutes } from './routes/versions.ts';

export interface Api {
  /** With `next`, a request for `/` or for anything that is not one of our routes goes there, untouched. */
  handle(this: void, request: IncomingMessage, response: ServerResponse, next?: () => void): void;
  /** Lets requests in progress finish, for a while. Call it before the rooms and the store close. */
  close(): Promise<void>;
}

const DRAIN_MS = 5000;

async function createApp(services: Services, logger: Logger): Promise<App> {
  const app: App = fastify({
    // As long as a request line can be, so that a name which is too long gets an error that says so.
    routerOptions: { maxParamLength: 16_384 },
    frameworkErrors: (error, _request, reply) =>
      sendError(reply, asRefusal(error) ?? new ApiError('bad-request', error.message)),
  });
  // Response schemas type the handlers and describe the API. Compiling them as well would only slow the start.
  app.setSerializerCompiler(() => JSON.stringify);
  app.setNotFoundHandler(() => {
    throw new ApiError('not-found', 'There is no such route. /api/openapi.json lists them.');
  });
  app.setErrorHandler((error, request, reply) => {
    const refusal = asRefusal(error);
    if (refusal) return sendError(reply, refusal);
    logger.error({ err: error, method: request.method, route: request.routeOptions.url }, 'A request failed');
    sendError(
      reply,
      services.rooms.health().ok
        ? new ApiError('internal', "The request failed. The server's log has the cause.")
        : new ApiError('unavailable', 'The server cannot use its store just now.'),
    );
  });
  app.addHook('onResponse', async ({ method, routeOptions, params }, { statusCode: status, elapsedTime }) => {
    // The route and the name, never the address: someone may have put a token in it.
    const fields = { method, route: routeOptions.url, document: (params as { doc?: string }).doc, status };
    const isRoutine = status < 400 ? method === 'GET' || method === 'HEAD' : status === 404;
    logger[isRoutine ? 'debug' : 'info']({ ...fields, ms: Math.round(elapsedTime) }, 'Request');
  });
  await app.register(cors, {
    origin: (origin, done) => done(null, origin !== undefined && services.access.origins.allows(origin)),
    methods: ['GET', 'HEAD', 'PUT', 'POST', 'PATCH', 'DELETE'],
    exposedHeaders: ['ETag', 'Content-Disposition', 'Retry-After', WARNINGS_HEADER],
    maxAge: 7200,
  });
  guardRoutes(app, services.access);
  readBodies(app);
  await describeRoutes(app);
  for (const add of [
    documentRoutes,
    contentRoutes,
    blobRoutes,
    versionRoutes,
    accessRoutes,
    operationRoutes,
    pageRoutes,
  ]) {
    add(app, services);
  }
  await app.ready();
  return app;
}

function hasRoute(app: App, { method, url = '/', headers }: IncomingMessage): boolean {
  const wanted = method === 'OPTIONS' ? headers['access-control-request-method'] : method;
  return (
    !/^\/($|\?)/.test(url) && wanted !== undefined && app.findRoute({ method: wanted as HTTPMethods, url }) !== null
  );
}

/** The HTTP routes. */
export async function createApi(services: Services, logger: Logger): Promise<Api> {
  const app = await createApp(services, logger);
  const inProgress = new Set<Promise<void>>();
  return {
    handle(request, response, next) {
      if (next && !hasRoute(app, request)) return next();
      if (next) attachedRequests.add(request);
      const answered = new Promise<void>((resolve) => response.once('close', resolve));
      inProgress.add(answered);
      void answered.then(() => inProgress.delete(answered));
      app.routing(request, response);
    },
    async close() {
      let timer: NodeJS.Timeout | undefined;
      await Promise.race([Promise.all(inProgress), new Promise((resolve) => (timer = setTimeout(resolve, DRAIN_MS)))]);
      clearTimeout(timer);
      await app.close();
    },
  };
}
