import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { collectImages } from '../../server/dist/maintenance/gc.js';
import { glyphsync } from '../support/command.js';
import { image, newFolder, stateOf, textWith } from './stored.js';

const [shown, erased, inVersion, stray] = [1, 2, 3, 4].map(image);
const hashesOf = async (store, name) => new Set((await store.blobs.list(name)).map(({ hash }) => hash));

test('only an image that neither the text, undo nor a version can use is removed', async () => {
  const { data, store, write, upload, addVersion } = await newFolder();
  await write('notes', stateOf(textWith('a', shown, erased), textWith('a', shown)));
  await addVersion('notes', 'v1', stateOf(textWith('old', inVersion)));
  for (const each of [shown, erased, inVersion, stray]) await upload('notes', each);
  await write('other', stateOf(textWith('b', stray)));
  await upload('other', stray);
  await upload('never written', shown);

  const { status, stdout } = await glyphsync(['gc', '--data', data, '--grace', '0']);

  expect(status).toBe(0);
  expect(stdout).toContain(`${shown.hash}  never written\n${stray.hash}  notes\nRemoved 2 images`);
  expect(await hashesOf(store, 'notes')).toEqual(new Set([shown.hash, erased.hash, inVersion.hash]));
  expect(new Uint8Array((await store.blobs.get('other', stray.hash)).bytes)).toEqual(
    new Uint8Array(stray.glyph.imageContent),
  );
});

test('the grace period and a dry run remove nothing', async () => {
  const { data, store, upload } = await newFolder();
  await upload('notes', stray);
  expect((await glyphsync(['gc', '--data', data])).stdout).toBe('Removed 0 images (0 B) and kept 1.\n');
  const dry = await glyphsync(['gc', '--data', data, '--grace', '0s', '--dry-run', '--json']);
  expect(JSON.parse(dry.stdout).removed).toMatchObject([{ document: 'notes', hash: stray.hash }]);
  expect(await hashesOf(store, 'notes')).toEqual(new Set([stray.hash]));
});

test('an image named outside our layout, as by a stock Lexical node, stays', async () => {
  const { store, write, upload } = await newFolder();
  const doc = new Y.Doc();
  const node = new Y.XmlElement();
  doc.get('root', Y.XmlText).insertEmbed(0, node);
  node.setAttribute('__hash', shown.hash);
  await write('stock', Y.encodeStateAsUpdate(doc));
  await upload('stock', shown);
  expect(await collectImages(store, { putBefore: Date.now(), progress() {} })).toMatchObject({ removed: [], kept: 1 });
});

test('an image stays if an edit arrives while its document is being searched', async () => {
  const { store, write, upload } = await newFolder();
  await write('notes', stateOf(textWith('a')));
  await upload('notes', stray);
  const listVersions = store.versions.list.bind(store.versions);
  store.versions.list = (name) => write(name, stateOf(textWith('late', stray))).then(() => listVersions(name));
  expect(await collectImages(store, { putBefore: Date.now(), progress() {} })).toMatchObject({ removed: [], kept: 1 });
  expect(await hashesOf(store, 'notes')).toEqual(new Set([stray.hash]));
});

test('a damaged document keeps its images, and the command fails', async () => {
  const { data, store, write, upload } = await newFolder();
  await write('torn', stateOf(textWith('some words', shown)).slice(0, 12));
  await upload('torn', shown);
  const { status, stderr } = await glyphsync(['gc', '--data', data, '--grace', '0']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/"torn" does not open: .* Its images were kept/);
  expect(await hashesOf(store, 'torn')).toEqual(new Set([shown.hash]));
});

test('every page of a long list is searched', async () => {
  const { store, upload } = await newFolder();
  await Promise.all(Array.from({ length: 230 }, (_, index) => upload(`doc ${index}`, stray)));
  const { removed } = await collectImages(store, { putBefore: Date.now(), dryRun: true, progress() {} });
  expect(new Set(removed.map(({ document }) => document)).size).toBe(230);
});
