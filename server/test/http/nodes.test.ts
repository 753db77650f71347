// An app's nodes on a server that has never seen their classes.
import { exportText, importText } from '@glyphsync/protocol';
import { afterAll, expect, test } from 'vitest';
import { callout, element, mention, p } from '../../../test/support/app-nodes.js';
import { docPath, startApi } from './api.ts';

const api = await startApi({}, afterAll);

const video = { type: 'video', url: 'v.mp4' };
const stateOf = (...blocks) => JSON.stringify({ root: element('root', {}, ...blocks) });
const START = [p('Hi ', mention('al')), video, callout('tip', p('one'), p('two')), p('End')];

const put = (name, body, query) => api.send('PUT', docPath(name, `/content?${query}`), body);
const blocksOf = async (name) => (await api.export(name, 'format=lexical')).json.root.children;

test.each([
  ['text', false],
  ['markdown', false],
  ['text', true],
  ['markdown', true],
])('a PUT of %s (from a base: %s) leaves alone the nodes in what it did not change', async (format, hasBase) => {
  const name = `${format}-${hasBase}`;
  await put(name, stateOf(...START), 'format=lexical');
  const { text, headers } = await api.export(name, `format=${format}`);
  const edited = text.replace('@al', '@al, hello').replace('one', `one${format === 'text' ? '\n' : '\n\n'}new`);
  await put(name, edited.replace('End', 'The end'), `format=${format}${hasBase ? `&base=${headers.etag}` : ''}`);
  expect(await blocksOf(name)).toMatchObject([
    p('Hi ', mention('al'), ', hello'),
    video,
    callout('tip', p('one'), p('new'), p('two')),
    p('The end'),
  ]);
});

test('a PUT of lexical changes only the nodes that differ', async () => {
  await put('same', stateOf(...START), 'format=lexical');
  const embeds = async () => (await api.export('same')).text.match(/"embed":\s*\{.*?\}/gs);
  const [before] = await embeds();
  await put('same', stateOf({ type: 'video', url: 'first.mp4' }, ...START), 'format=lexical');
  expect((await embeds())[1]).toBe(before);
  expect(
    (await put('same', stateOf({ type: 'video', url: 'first.mp4' }, ...START), 'format=lexical')).json.changed,
  ).toBe(false);
});

const read = async (...blocks) =>
  (await importText(new TextEncoder().encode(stateOf(...blocks)), { format: 'lexical' })).text;

test.each(['text', 'markdown', 'rtf', 'docx'])('%s keeps the text and warns', async (format) => {
  const { bytes, warnings } = await exportText(await read(...START), format);
  expect(warnings.map(({ code }) => code)).toEqual(['unknown-node']);
  expect((await importText(bytes, { format })).text.string.trim()).toBe('Hi @al\nv.mp4\none\ntwo\nEnd');
});

test("an app's own HTML shows its nodes, keeps their fields as data, and reads back", async () => {
  const text = await read(
    ...START,
    { type: 'video', url: 'javascript:"><script>' },
    element('note', { author: '<b>' }, 'x'),
  );
  const nodeHtml = {
    mention: ({ user }) => ({ tag: 'a', attributes: { href: `/people/${user}` } }),
    video: ({ url }) => ({ tag: 'figure', attributes: { src: url }, text: url }),
    callout: ({ tone }) => ({ tag: 'aside', attributes: { class: tone } }),
    note: ({ author }) => ({ tag: 'blockquote', attributes: { title: author } }),
  };
  const { bytes } = await exportText(text, 'html', { nodeHtml });
  const html = new TextDecoder().decode(bytes);
  expect(html).toContain('<a data-node="mention" href="/people/al">@al</a>');
  expect(html).toContain('<figure data-node="video" src="v.mp4">v.mp4</figure>');
  expect(html).toContain('<aside data-node="callout" class="tip"><p');
  expect(html).toContain('<figure data-node="video">javascript:&quot;&gt;&lt;script&gt;</figure>');
  expect(html).toContain('<blockquote data-node="note" title="&lt;b&gt;">');
  expect((await importText(bytes, { format: 'html' })).text.paragraphs).toEqual(text.paragraphs);
});
