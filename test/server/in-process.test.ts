import { expect, onTestFinished, test, vi } from 'vitest';
import { glyphsync } from '../support/command.js';
import { HURRIED, serve, stock, textOf } from './harness.ts';

test('the app reads, exports and edits, and an edit resolves after its commit', async () => {
  const server = await serve();
  const { app } = server;
  await app.edit('doc', { replace: '# Plan\n\nBuy **milk**', format: 'markdown' });
  const person = await stock(server);
  const { bytes, etag } = await app.export('doc', { format: 'markdown' });
  await app.edit('doc', { append: 'Zoë', format: 'text' });
  await app.edit('doc', { edits: [{ find: 'milk', replace: 'tea' }] });
  const replace = new TextDecoder().decode(bytes).replace('Plan', 'Plans');
  expect(await app.edit('doc', { replace, format: 'markdown', base: etag })).toMatchObject({ changed: true });
  const { string, paragraphs } = await app.read('doc');
  expect([string, paragraphs[1].spans[1]]).toEqual([
    'Plans\nBuy tea\nZoë',
    { text: 'tea', attributes: { bold: true } },
  ]);
  await textOf(person).toBe(string);

  await expect(app.read('absent')).rejects.toMatchObject({ code: 'document-not-found' });
  await expect(app.edit('doc', { edits: [{ find: 'milk', replace: '' }] })).rejects.toMatchObject({
    code: 'no-match',
    edit: 0,
  });
  await expect(app.edit('doc', { replace: 5 })).rejects.toMatchObject({ code: 'bad-request' });
  await server.close();
  await expect(app.read('doc')).rejects.toThrow('closed');
});

test('the app hears of each commit with its authors, whoever made it, and a listener that throws harms nobody', async () => {
  const server = await serve({ timings: HURRIED });
  const heard = [];
  server.app.onChange(() => Promise.reject(new Error('a bug in the app')));
  const stop = server.app.onChange(({ document, authors, deleted }) => heard.push([document, authors, deleted]));
  const person = await stock(server);
  person.awareness.setLocalState({ name: 'Ada' });
  person.text.insert(0, 'a');
  await expect.poll(() => heard).toHaveLength(1);
  await server.app.edit('doc', { append: 'b' }, { author: 'Bot' });
  await fetch(`${server.url}/api/docs/doc`, { method: 'DELETE' });
  await glyphsync(['import', '-', '--doc', 'beside', '--data', server.data], { input: 'c' });
  await expect
    .poll(() => heard)
    .toEqual([
      ['doc', ['Ada'], false],
      ['doc', ['Bot'], false],
      ['doc', [], true],
      ['beside', [], false],
    ]);
  stop();
  await server.app.edit('doc', { append: 'd' });
  expect(heard).toHaveLength(4);
});

test('an option that the server does not know gets a warning', async () => {
  const written = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => written.mockRestore());
  await serve({ logLevel: 'warn', onChange() {}, history: { quietMs: 1000, keep: 5 }, redis: undefined });
  expect(written.mock.calls.map(([line]) => JSON.parse(line).msg)).toEqual([
    'The option "onChange" is unknown, and has no effect. Call server.onChange(listener) instead.',
    'The option "history.keep" is unknown, and has no effect.',
  ]);
});
