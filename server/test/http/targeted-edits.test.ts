import { afterAll, expect, test } from 'vitest';
import { HURRIED, metricOf } from '../../../test/server/harness.ts';
import { png } from '../../../test/support/images.js';
import { docPath, startApi } from './api.ts';

const api = await startApi({ timings: HURRIED }, afterAll);
const put = (name, body, query = 'format=markdown') => api.send('PUT', docPath(name, `/content?${query}`), body);
const patch = (name, ...edits) => api.send('PATCH', docPath(name, '/content'), { edits });
const markdown = async (name) => (await api.export(name, 'format=markdown')).text.trimEnd();
const md = { format: 'markdown' };
let documents = 0;

test.each([
  ['a **bold word** here', [{ find: 'word', replace: 'term' }], 'a **bold term** here'],
  ['the **quick** fox', [{ find: 'the quick fox', replace: 'one quick cat' }], 'one **quick** cat'],
  ['plain **bold**', [{ find: 'bold', replace: 'very *heavy*' }], 'plain **very \\*heavy\\***'],
  [
    'see [docs](https://a.example/) now',
    [{ find: 'docs', replace: 'the manual' }],
    'see [the manual](https://a.example/) now',
  ],
  [
    'a b',
    [
      { find: 'a', replace: 'b' },
      { find: 'b', replace: 'a' },
    ],
    'b a',
  ],
  ['a **a** a', [{ find: 'a', replace: '😀x', all: true }], '😀x **😀x** 😀x'],
  [
    'x **mid** y',
    [
      { find: 'mid', before: 'a' },
      { find: 'mid', after: 'z' },
    ],
    'x **amidz** y',
  ],
  ['- one\n- two', [{ find: 'one', after: '\nmore' }], '- one\n- more\n- two'],
  ['one\n\ntwo\n\nthree', [{ find: '\ntwo', replace: '' }], 'one\n\nthree'],
  ['# say it', [{ find: 'say', after: ' *all* of', ...md }], '# say *all* of it'],
  ['a b c', [{ find: 'b', replace: '<b>B</b>', format: 'html' }], 'a **B** c'],
  ['# Title\n\nend', [{ find: 'Title', after: '- a\n- b', ...md }], '# Title\n\n- a\n- b\n\nend'],
  ['first\n\n> quote', [{ find: 'quote', before: '## Head', ...md }], 'first\n\n## Head\n\n> quote'],
  ['> old\n\nend', [{ find: 'old', replace: '# New\n\ntext', ...md }], '# New\n\ntext\n\nend'],
  ['left|right', [{ find: '|', replace: '# Mid', ...md }], 'left\n\n# Mid\n\nright'],
])('%j with %j', async (before, edits, after) => {
  const name = `case ${++documents}`;
  await put(name, before);
  expect((await patch(name, ...edits)).json).toEqual({ name, changed: true, warnings: [] });
  expect(await markdown(name)).toBe(after);
});

test.each([
  [{ find: 'absent', replace: '' }, 409, 'no-match'],
  [{ find: 'aa', replace: '' }, 409, 'several-matches'],
  [{ find: 'ne t', replace: '' }, 409, 'edits-overlap'],
  [{ find: 'two', replace: null }, 400, 'bad-request'],
  [{ find: 'two', replace: 'a', after: 'b' }, 400, 'bad-request'],
  [{ find: 'two', with: 'a' }, 400, 'bad-request'],
  [{ find: '', replace: 'a' }, 400, 'bad-request'],
  [{ find: 'two', replace: '{', format: 'json' }, 422, 'malformed'],
])('%j is refused by its number, and the edit before it is not made', async (edit, status, code) => {
  await put('refusing', 'one two aaa');
  expect(await patch('refusing', { find: 'one', replace: '1' }, edit)).toMatchObject({
    status,
    json: { error: { code, edit: 1, message: expect.stringContaining('edits[1]') } },
  });
  expect(await api.string('refusing')).toBe('one two aaa');
});

test('an image in the new text is stored, and a missing document is not made', async () => {
  await put('pictured', 'here');
  await patch('pictured', {
    find: 'here',
    after: `![disc](data:image/png;base64,${Buffer.from(png()).toString('base64')})`,
    ...md,
  });
  expect([await api.string('pictured'), (await api.store.blobs.list('pictured')).length]).toEqual(['here\ufffc', 1]);
  expect((await patch('nowhere', { find: 'a', replace: 'b' })).code).toBe('document-not-found');
});

test('edits go through while someone types without pause, and no key is lost', async () => {
  await put('busy', 'count 0. ', 'format=text');
  const { text } = await api.connect('busy');
  let keys = 0;
  const typing = setInterval(() => (keys++, text.insert(text.length, 'x')), 1);
  const statuses = [];
  for (let count = 0; count < 15; count++)
    statuses.push((await patch('busy', { find: `count ${count}`, replace: `count ${count + 1}` })).status);
  clearInterval(typing);
  expect(statuses).toEqual(Array(15).fill(200));
  await expect.poll(() => api.string('busy')).toBe(`count 15. ${'x'.repeat(keys)}`);
});

test.each(['markdown', 'text', 'html', 'json'])(
  'a PUT of %s that names its export changes only what its maker did',
  async (format) => {
    const name = `based ${format}`;
    const runs = [{ range: [4, 4], attributes: { color: '#ff0000' } }];
    await put(name, { string: 'Buy milk today\nCall Ada and Bob', runs }, 'format=json');
    const { text: file, headers } = await api.export(name, `format=${format}`);
    const { text, provider } = await api.connect(name);
    text.delete(23, 8);
    text.insert(23, ', then rest');
    await expect.poll(() => api.string(name, '&images=false')).toContain('rest');
    provider.disconnect();
    await metricOf(api, 'rooms').toBe(0);
    await expect.poll(async () => (await api.store.documents.load(name)).updates).toEqual([]);

    const edited = file.replace('milk', 'malt');
    const send = () => put(name, edited, `format=${format}&base=${headers.etag}`);
    const [first, repeat] = [await send(), await send()];
    expect([first.json.changed, repeat.json.changed]).toEqual([true, false]);
    const result = (await api.export(name)).json;
    expect(result.string).toBe('Buy malt today\nCall Ada, then rest');
    expect(result.runs.filter(({ attributes }) => attributes.color)).toEqual(runs);
    // Its maker has not seen the typing.
    expect((await api.put(name, 'x', { 'if-match': first.headers.etag })).status).toBe(412);
    expect(await api.versions(name)).toEqual([]);
  },
);

test('a base that is unknown, of a deleted document, or past its day is refused', async () => {
  await put('forgetful', 'one');
  const { etag } = (await api.export('forgetful')).headers;
  const from = async (base) => (await put('forgetful', 'three', `format=text&base=${encodeURIComponent(base)}`)).code;
  await expect.poll(() => api.store.versions.base('forgetful', 1)).toBeDefined();
  await put('forgetful', 'two');
  await expect.poll(async () => (await api.store.documents.load('forgetful')).updates).toEqual([]);
  await api.sql.run(`UPDATE tasks SET due_at = 0 WHERE kind = 'free-bases'`);
  await api.store.tidy();
  expect([await from(etag), await from('"0.99+0"'), await from('nonsense')]).toEqual(Array(3).fill('base-not-found'));
  const last = (await api.export('forgetful')).headers.etag;
  await api.send('DELETE', docPath('forgetful'));
  await put('forgetful', 'another');
  expect([await from(last), await api.string('forgetful')]).toEqual(['base-not-found', 'another']);
});
