import { exportText, formatNamed, FORMATS } from '@glyphsync/protocol/formats';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { AttributedText } from '@glyphsync/protocol/text';
import { parse } from 'content-disposition';
import { afterAll, expect, test, vi } from 'vitest';
import { mergeUpdates } from 'yjs';
import { typed } from '../../../test/support/clients.js';
import { genmoji, png } from '../../../test/support/images.js';
import { warningsHeader } from '../../src/http/file-headers.ts';
import { look } from '../glyphs/pixels.ts';
import { docPath, startApi } from './api.ts';

const api = await startApi({}, afterAll);
const putFile = (name, body, query = '', headers?) =>
  api.send('PUT', docPath(name, `/content?${query}`), body, headers);
const warningCodes = ({ headers }) => JSON.parse(headers['glyphsync-warnings'] ?? '[]').map(({ code }) => code);

function withImage(bytes, { attach = true } = {}) {
  const { hash, glyph } = createGlyph(bytes);
  const imageContent = attach ? Buffer.from(bytes).toString('base64') : undefined;
  const runs = [
    { range: [0, 2], attributes: { bold: true } },
    { range: [3, 1], attributes: { glyph: hash } },
  ];
  return { hash, file: { string: 'Hi \ufffc\nnext', runs, glyphs: { [hash]: { ...glyph, imageContent } } } };
}

const { hash, file } = withImage(genmoji());
await putFile('source', file);

const WITHOUT_IMAGES = ['text', 'rtf', 'yjs'];

test.each(FORMATS.filter(({ name }) => !WITHOUT_IMAGES.includes(name)))(
  'a Genmoji goes out and comes back as $name, byte for byte',
  async ({ name, mediaType, extensions }) => {
    const exported = await api.export('source', `format=${name}`);
    expect(exported.headers['content-type']).toContain(mediaType);
    const { filename } = parse(exported.headers['content-disposition']).parameters;
    expect(filename).toBe(`source.${extensions[0]}`);
    expect((await putFile(name, exported.bytes, `filename=${filename}`)).json.format).toBe(name);
    expect(await api.string(name)).toBe(file.string);
    expect((await api.get(docPath(name, `/blobs/${hash}`))).bytes).toEqual(new Uint8Array(genmoji()));
  },
);

test('text gives the description in place of a glyph, and says so', async () => {
  const exported = await api.export('source', 'format=text');
  expect([exported.text.trim(), warningCodes(exported).length]).toEqual(['Hi [a blue circle]\nnext', 1]);
});

test('HTML carries a PNG that browsers show, and cannot run as a page of this origin', async () => {
  const { text, headers } = await api.export('source', 'format=html');
  const image = await look(Buffer.from(/data:image\/png;base64,([\w+/=]+)/.exec(text)[1], 'base64'));
  expect([image.at(0.5, 0.5), image.at(0, 0)]).toEqual(['blue', 'clear']);
  expect(headers['content-security-policy']).toContain('sandbox');
  expect(headers['content-disposition']).toMatch(/^attachment/);
});

test('a bundle restores the document whole: its peers still merge, and undo finds its image', async () => {
  await putFile('original', file);
  await api.put('original', 'Hi');
  const peer = await api.connect('original');
  await putFile('restored', (await api.export('original', 'format=bundle')).bytes);
  const other = await api.connect('restored');
  expect([...other.doc.store.clients.keys()].sort((a, b) => a - b)).toEqual(
    [...peer.doc.store.clients.keys()].sort((a, b) => a - b),
  );
  expect(other.string()).toBe('Hi');
  expect((await api.get(docPath('restored', `/blobs/${hash}`))).status).toBe(200);
});

test('an export is warned and cached until the missing image arrives', async () => {
  const bytes = png({ color: [9, 9, 9] });
  const late = withImage(bytes, { attach: false });
  await putFile('late', late.file);
  const before = await api.export('late');
  const again = () => api.get(docPath('late', '/export?format=json'), { 'if-none-match': before.headers.etag });
  expect(warningCodes(before)).toEqual(['missing-image']);
  expect((await again()).status).toBe(304);

  await api.upload('late', bytes);
  const after = await again();
  expect([warningCodes(after), after.json.glyphs[late.hash].imageContent]).toEqual([
    [],
    Buffer.from(bytes).toString('base64'),
  ]);
  const light = await api.export('late', 'images=false');
  expect([warningCodes(light), light.json.glyphs[late.hash].imageContent]).toEqual([[], undefined]);
  expect((await api.put('late', 'text', { 'if-match': before.headers.etag })).status).toBe(200);
});

test('putting the same file again supplies an image that was missing', async () => {
  const bytes = png({ color: [7, 7, 7] });
  await putFile('supplied', withImage(bytes, { attach: false }).file);
  const whole = withImage(bytes);
  expect((await putFile('supplied', whole.file)).json.changed).toBe(false);
  expect((await api.get(docPath('supplied', `/blobs/${whole.hash}`))).bytes).toEqual(bytes);
});

test('an image with damaged pixels is not stored, and the import says so', async () => {
  const damaged = withImage(Buffer.from(png()).fill(0x55, 45, 70));
  const imported = await putFile('damaged', damaged.file);
  expect([imported.status, warningCodes(imported)]).toEqual([201, ['damaged-image']]);
  expect((await api.get(docPath('damaged', `/blobs/${damaged.hash}`))).status).toBe(404);
});

test('warnings in any script reach the header intact', async () => {
  const imported = await putFile('warned', '<p>a<img alt="猫" src="https://example.com/猫.png"></p>', 'format=html');
  expect(imported.json.warnings).toEqual([{ code: 'remote-image', message: expect.stringContaining('猫') }]);
  expect(JSON.parse(imported.headers['glyphsync-warnings'])).toEqual(imported.json.warnings);
});

test('a flood of warnings keeps one of each kind within what proxies accept', () => {
  const flood = Array.from({ length: 40 }, (_, i) => ({ code: i < 39 ? 'common' : 'rare', message: '猫'.repeat(50) }));
  const [header] = Object.values(warningsHeader(flood));
  expect(header.length).toBeLessThan(2600);
  expect(JSON.parse(header).slice(-2)).toEqual([
    flood[39],
    { code: 'more-warnings', message: '33 more did not fit in the header.' },
  ]);
});

test('a charset comes from the query, or else from Content-Type', async () => {
  const bytes = Uint8Array.of(0xe4, 0xe0);
  const declared = { 'content-type': 'text/plain; charset="windows-1251"' };
  await putFile('cyrillic', bytes, 'format=text', declared);
  await putFile('latin', bytes, 'format=text&charset=iso-8859-1', declared);
  expect([await api.string('cyrillic'), await api.string('latin')]).toEqual(['да', 'äà']);
});

test.each([
  ['a cut-off file', '{"string": "a', 'format=json', {}, 422, 'malformed', 'json'],
  ['an unknown format', 'a', 'format=odt', {}, 400, 'unknown-format', 'markdown'],
  ['a file of no format', new Uint8Array(64), '', {}, 415, 'unsupported', 'none of the formats'],
  [
    'a compressed body',
    'a',
    'format=text',
    { 'content-encoding': 'gzip' },
    415,
    'unsupported-encoding',
    'Content-Encoding',
  ],
  ['more than 50 MiB', Buffer.alloc(50 * 2 ** 20 + 1), 'format=text', {}, 413, 'over-limit', '50 MiB'],
])('refuses %s and leaves the document alone', async (_, body, query, headers, status, code, cause) => {
  const error = { code, message: expect.stringContaining(cause) };
  expect(await putFile('source', body, query, headers)).toMatchObject({ status, json: { error } });
  expect(await api.string('source')).toBe(file.string);
});

test('an import past the memory cap fails alone', async () => {
  const capped = await startApi({ workers: { memoryBytes: 160 * 2 ** 20 } });
  const huge = await capped.send('PUT', docPath('a', '/content?format=html'), '<p><b>a</b>b</p>'.repeat(2_000_000));
  expect(huge).toMatchObject({ status: 413, code: 'memory-limit' });
  expect((await capped.put('a', 'small')).status).toBe(201);
});

test.each([
  ['Café 猫 🎉', 'Café 猫 🎉.txt'],
  ['a"; filename="b.exe', 'a_; filename=_b.exe.txt'],
  ['../../etc/notes', '_.._etc_notes.txt'],
  ['report\u202etxt.exe', 'report_txt.exe.txt'],
  ['100%25?#&', '100_25_#&.txt'],
  ['...', 'document.txt'],
  ['🎉'.repeat(256), `${'🎉'.repeat(30)}.txt`],
])('the name %j stays text, in the list and in a download', async (name, filename) => {
  await api.put(name, 'words');
  const { text, headers } = await api.export(name, 'format=text');
  expect(text.trim()).toBe('words');
  expect(headers['content-disposition']).toMatch(/^[ -~]+$/);
  expect(parse(headers['content-disposition']).parameters.filename).toBe(filename);
  expect((await api.get('/api/docs')).json.documents.map((document) => document.name)).toContain(name);
});

test('refuses a bundle whose state has a hole, under a new name too', async () => {
  const [first, , third] = typed(['a', 'b', 'c']);
  const source = { state: mergeUpdates([first, third]), blobs: new Map() };
  const { bytes } = await exportText(new AttributedText(), formatNamed('bundle'), { source });
  expect(await putFile('holed', bytes)).toMatchObject({ status: 422, code: 'malformed' });
  expect((await api.export('holed')).status).toBe(404);
});

test('an import whose images cannot be stored changes no text, and works once they can', async () => {
  const flaky = await startApi();
  await flaky.put('a', 'before');
  const send = () => flaky.send('PUT', docPath('a', '/content'), file);
  vi.spyOn(flaky.store.blobs, 'put').mockRejectedValueOnce(new Error('The disk at /private/path is full'));
  const failed = await send();
  expect([failed.status, failed.text.includes('/private/path'), await flaky.string('a')]).toEqual([
    500,
    false,
    'before',
  ]);
  await send();
  expect((await flaky.export('a')).json.glyphs).toEqual(file.glyphs);
});
