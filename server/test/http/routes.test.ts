import { readdirSync, readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { afterAll, expect, test } from 'vitest';
import { ERROR_STATUS } from '../../src/errors.ts';
import { docPath, startApi } from './api.ts';

const api = await startApi({}, afterAll);
const manual = readFileSync(new URL('../../../docs/http-api.md', import.meta.url), 'utf8');

test('lists documents page by page', async () => {
  for (const name of ['c', 'a', 'd', 'b']) await api.put(name, name);
  const first = (await api.get('/api/docs?limit=2')).json;
  const second = (await api.get(`/api/docs?limit=2&after=${first.next}`)).json;
  expect([first, second].map(({ documents }) => documents.map(({ name }) => name).join())).toEqual(['a,b', 'c,d']);
  expect(second.next).toBeUndefined();
  expect(first.documents[0]).toEqual((await api.get(docPath('a'))).json);
});

test.each([
  ['GET', '/nowhere', 404, 'not-found'],
  ['PATCH', '/api/docs/a', 404, 'not-found'],
  ['GET', '/api/docs/none/export?format=json', 404, 'document-not-found'],
  ['GET', '/api/docs/none/versions', 404, 'document-not-found'],
  ['GET', '/api/docs/a/export?format=odt', 400, 'unknown-format'],
  ['GET', '/api/docs?limit=0', 400, 'bad-request'],
  ['GET', '/api/docs/%E0%A4/export', 400, 'bad-request'],
  ['PUT', '/api/docs/a%0Ab/content', 400, 'bad-request'],
  ['PUT', `/api/docs/${'n'.repeat(257)}/content`, 400, 'bad-request'],
  ['POST', '/api/docs/a/blobs/missing', 400, 'bad-request'],
])('%s %s is refused in JSON', async (method, path, status, code) => {
  expect(await api.send(method, path)).toMatchObject({
    status,
    json: { error: { code, message: expect.any(String) } },
    headers: { 'x-content-type-options': 'nosniff' },
  });
});

test('reports health and metrics', async () => {
  expect(await api.get('/healthz')).toMatchObject({ status: 200, json: { status: 'ok' } });
  expect((await api.get('/metrics')).text).toMatch(/^# TYPE \w+ gauge$/m);
});

test('serves the page under a policy that allows no inline or foreign script', async () => {
  const page = await api.get('/d/some%20notes');
  expect(page.text.replaceAll('="../', '="./')).toBe((await api.get('/')).text);
  expect(page.headers).toMatchObject({
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': expect.stringContaining("script-src 'self' 'wasm-unsafe-eval';"),
    'referrer-policy': 'no-referrer',
    'cache-control': 'no-cache',
  });
  expect((await api.get('/d/other', { 'if-none-match': page.headers.etag })).status).toBe(304);

  const folder = new URL('../../../client/dist/app/', import.meta.url);
  const script = '/service-worker.js';
  const [asset] = readdirSync(new URL('assets', folder));
  expect((await api.get(`/assets/${asset}`)).headers['cache-control']).toContain('immutable');
  const built = readFileSync(new URL(`.${script}`, folder), 'utf8');
  for (const [accepted, encoding] of [
    ['gzip, br', 'br'],
    ['gzip, br;q=0', 'gzip'],
    ['identity', undefined],
  ]) {
    const { text, headers } = await api.get(script, { 'accept-encoding': accepted });
    expect([text === built, headers['content-encoding']]).toEqual([true, encoding]);
    expect(headers['cache-control']).toBe('no-cache');
  }
});

test.each(['/assets/../../../package.json', '/assets/..%2f..%2findex.js', '/assets/'])(
  '%s is no file',
  async (path) => {
    expect((await api.raw(path)).status).toBe(404);
  },
);

test('publishes a valid OpenAPI description, and the manual names every route in it', async () => {
  const description = (await api.get('/api/openapi.json')).json;
  expect(await new Validator().validate(description)).toEqual({ valid: true });
  const { put } = description.paths['/api/docs/{doc}/content'];
  expect(Object.keys(put.requestBody.content)).toEqual(['application/octet-stream']);
  expect(put.parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(['doc', 'format', 'if-match']));
  const spelled = Object.keys(description.paths).map((path) =>
    path.replace('{doc}', 'DOC').replace('{hash}', 'SHA256').replace('{id}', 'ID'),
  );
  expect(spelled.filter((path) => !manual.includes(` ${path}`))).toEqual([]);
});

test('the manual gives every error code its status', () => {
  const rows = [...manual.matchAll(/^\| (\d{3}) +\|(.*)/gm)];
  const listed = rows.flatMap(([, status, codes]) =>
    [...codes.matchAll(/`([a-z-]+)`/g)].map(([, code]) => [code, Number(status)]),
  );
  expect(Object.fromEntries(listed)).toEqual(ERROR_STATUS);
});
