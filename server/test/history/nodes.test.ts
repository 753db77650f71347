// Two servers with nothing in common but the store, which is all that these promises rest on.
import { expect, onTestFinished, test, vi } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.js';
import { assembleServer } from '../../dist/server.js';
import { openStore } from '../../dist/storage/index.js';
import { createToken } from '../../src/access/index.ts';
import { caller } from '../http/api.ts';
import { startReceiver } from './receiver.ts';

const secret = 's';

async function startNodes(options = {}) {
  const data = temporaryFolder(onTestFinished);
  const nodes = [];
  for (const user of ['Ada', 'Bo']) {
    const store = await openStore({ data }, { shared: nodes.length > 0 });
    const server = await assembleServer(store, { logLevel: 'silent', secret, ...options });
    onTestFinished(() => server.close());
    nodes.push({
      store,
      ...caller(await server.listen({ port: 0 }), await createToken({ secret, role: 'admin', user })),
    });
  }
  return nodes;
}

test('of two edits with one ETag exactly one passes, and equal edits do not double the text', async () => {
  const nodes = await startNodes();
  for (let round = 0; round < 10; round++) {
    const name = `round ${round}`;
    await Promise.all(nodes.map((node) => node.put(name, 'made')));
    await Promise.all(nodes.map((node) => node.put(name, 'made once')));
    const { json, headers } = await nodes[0].export(name);
    expect(json.string).toBe('made once');

    const answers = await Promise.all(
      nodes.map((node, i) => node.put(name, `node ${i}`, { 'if-match': headers.etag })),
    );
    const statuses = answers.map(({ status }) => status);
    expect(statuses.toSorted((a, b) => a - b)).toEqual([200, 412]);
    expect(await nodes[1].string(name)).toBe(`node ${statuses.indexOf(200)}`);
  }
});

test('a burst of edits gets one webhook and one version, with its authors from every node', async () => {
  // Nothing falls due until the clock moves.
  const start = Date.now();
  const clock = vi.spyOn(Date, 'now').mockReturnValue(start);
  onTestFinished(() => clock.mockRestore());
  const { url, deliveries } = await startReceiver();
  const nodes = await startNodes({ history: { quietMs: 40 }, webhook: { url, secret, quietMs: 40 } });
  const names = Array.from({ length: 10 }, (_, i) => `document ${i}`);
  await Promise.all(names.flatMap((name) => nodes.map((node) => node.append(name, 'line'))));
  const waiting = async () =>
    (await Promise.all(['version', 'webhook'].map((kind) => nodes[0].store.tasks.due(kind, 2 ** 50, 100)))).flat();
  await expect
    .poll(async () => (await waiting()).map(({ data }) => JSON.parse(data).authors.length))
    .toEqual(Array(20).fill(2));

  clock.mockReturnValue(start + 1000);
  await expect.poll(waiting).toEqual([]);
  const authors = expect.arrayContaining(['Ada', 'Bo']);
  const told = deliveries.map(({ data }) => data).toSorted((a, b) => a.document.localeCompare(b.document));
  expect(told).toEqual(names.map((document) => ({ document, authors })));
  for (const name of names) {
    const versions = await nodes[1].versions(name);
    expect(versions).toMatchObject([{ kind: 'automatic', authors }]);
    expect(await nodes[1].string(name, `&version=${versions[0].id}`)).toBe('line\nline');
  }
});

test('a revocation on one node reaches requests and open sockets on the other', async () => {
  const [ada, bo] = await startNodes();
  const client = await bo.connect('a');
  await ada.send('POST', '/api/revocations', { user: 'Bo' });
  expect((await bo.get('/api/docs')).code).toBe('token-revoked');
  await expect.poll(() => client.closeCodes).toEqual([4403]);
});
