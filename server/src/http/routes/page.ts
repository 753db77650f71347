// The built page. Only the files found at start have a route, so no part of a request ever becomes a path.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ApiError } from '../../errors.ts';
import { type App, attachedRequests } from '../app.ts';
import { isCached } from '../../documents/entity-tags.ts';

const FOLDER = fileURLToPath(new URL('../../../../client/dist/app/', import.meta.url));
const INDEX = 'index.html';

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.map': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.webp': 'image/webp',
  '.ico': 'image/x-icon',
  '.woff2': 'font/woff2',
};

const ENCODERS = {
  // The best quality takes seconds on the HEIC decoder, for a tenth less.
  br: (bytes: Buffer) => promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } }),
  gzip: (bytes: Buffer) => promisify(gzip)(bytes),
  identity: async (bytes: Buffer) => bytes,
};
type Encoding = keyof typeof ENCODERS;

function encodingFor(type: string, accepted = ''): Encoding {
  const offered = accepted
    .split(',')
    .flatMap((entry) => (/q=0(\.0*)?\s*$/.test(entry) ? [] : entry.split(';')[0]!.trim()));
  if (!/text|json|wasm|svg/.test(type)) return 'identity';
  return (['br', 'gzip'] as const).find((encoding) => offered.includes(encoding)) ?? 'identity';
}

function pagePolicy(host = ''): string {
  // Safari before 15.4 does not take 'self' to cover WebSockets.
  const sockets = /^[\w.-]+(:\d+)?$/.test(host) ? ` ws://${host} wss://${host}` : '';
  return [
    "default-src 'self'",
    "script-src 'self' 'wasm-unsafe-eval'",
    // Lexical styles text through attributes.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' blob: data:",
    `connect-src 'self' blob: data:${sockets}`,
    "worker-src 'self' blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'self'",
  ].join('; ');
}

type Handler = (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>;

function serve(name: string, adapt = (bytes: Buffer) => bytes): Handler {
  const type = MEDIA_TYPES[extname(name)] ?? 'application/octet-stream';
  const encoded = new Map<Encoding, { body: Buffer; etag: string }>();
  return async ({ headers }, reply) => {
    const encoding = encodingFor(type, headers['accept-encoding']);
    if (!encoded.has(encoding)) {
      const body = await ENCODERS[encoding](adapt(await readFile(join(FOLDER, name))));
      encoded.set(encoding, { body, etag: `"${createHash('sha256').update(body).digest('base64url')}"` });
    }
    const { body, etag } = encoded.get(encoding)!;
    reply.headers({
      etag,
      vary: 'Origin, Accept-Encoding',
      'content-security-policy': pagePolicy(headers.host),
      // An asset's name holds its hash.
      'cache-control': name.startsWith('assets/') ? 'public, max-age=31536000, immutable' : 'no-cache',
    });
    if (isCached(headers['if-none-match'], etag)) return reply.code(304).send();
    if (encoding !== 'identity') reply.header('content-encoding', encoding);
    return reply.type(type).send(body);
  };
}

/** `up` leads from the page's address to the server's root. Relative addresses hold under any path, and behind any proxy. */
function serveIndex(up: string): Handler {
  const withListAt = (list: string): Handler =>
    serve(INDEX, (html) =>
      Buffer.from(
        String(html)
          .replaceAll('="./', `="${up}`)
          .replace(/data-list="[^"]*/, `$&${list}`),
      ),
    );
  const [alone, attached] = [withListAt(''), withListAt('d/')];
  return (request, reply) => (attachedRequests.has(request.raw) ? attached : alone)(request, reply);
}

function notBuilt(): never {
  throw new ApiError('not-found', 'The page has not been built. Run `npm run build`, then start the server again.');
}

export function pageRoutes(app: App): void {
  const options = { config: { role: 'anyone' }, schema: { hide: true } } as const;
  const isBuilt = existsSync(join(FOLDER, INDEX));
  for (const [url, up] of Object.entries({ '/': './', '/d/': '../', '/d/:doc': '../' }))
    app.get(url, options, isBuilt ? serveIndex(up) : notBuilt);
  for (const path of isBuilt ? readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }) : []) {
    const name = path.replaceAll(sep, '/');
    if (statSync(join(FOLDER, path)).isFile())
      app.get(`/${name}`, options, name === INDEX ? serveIndex('./') : serve(name));
  }
}
