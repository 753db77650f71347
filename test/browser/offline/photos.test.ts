import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportText, formatNamed } from '@glyphsync/protocol/formats';
import { AttributedText } from '@glyphsync/protocol/text';
import { expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { newProxy, newServer, savedSession } from '../../session/sessions.js';
import { dropFile } from '../../support/browser.js';
import { temporaryFolder } from '../../support/folders.js';
import { copyOf, heicPhoto, jpegPhoto, MEGAPIXELS_24, UPRIGHT_COPY } from '../../support/photos.js';
import { choose, chooseFile, downloaded, press, upload } from '../page/driver.js';
import {
  appIsCached,
  downloadJson,
  dropImage,
  editorOf,
  expectState,
  expectText,
  openSaved,
  sharedBrowser,
  typeAtEnd,
} from './pages.js';

const browser = sharedBrowser();

test('offline, photos are scaled down in a worker and a dropped Word file is read', async () => {
  const proxy = await newProxy(await newServer());
  const page = await openSaved(browser, proxy, 'doc', {});
  await appIsCached(page);
  await proxy.close();
  await expectState(page, 'offline');
  const workers = [];
  page.on('worker', (worker) => workers.push(worker));

  const path = join(temporaryFolder(onTestFinished), 'Trip.docx');
  writeFileSync(path, (await exportText(AttributedText.from('Trip'), 'docx')).bytes);
  await dropFile(editorOf(page), path);
  await expectText(page, 'Trip');
  await dropImage(page, heicPhoto(MEGAPIXELS_24), 'IMG_1.HEIC');
  await chooseFile(page, () => choose(page, 'Insert', 'Picture…'), upload('IMG_2.jpg', await jpegPhoto(MEGAPIXELS_24)));
  await page.getByText('IMG_2.jpg: The picture was scaled down from 4284 × 5712 to 3072 × 4096 pixels').waitFor();

  await choose(page, 'Document menu', 'Export…');
  const { string, glyphs } = await downloadJson(page);
  const copies = Object.values(glyphs).map(({ imageContent }) => copyOf(Buffer.from(imageContent, 'base64')));
  expect([string, await Promise.all(copies)]).toEqual(['Trip\ufffc\ufffc', [UPRIGHT_COPY, UPRIGHT_COPY]]);
  expect(workers.length).toBeGreaterThan(0);
});

test("an export on the device gives the server's warnings", async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const page = await openSaved(browser, proxy, 'doc', {});
  await appIsCached(page);
  await typeAtEnd(page, 'ours');
  const other = await savedSession(server, { name: 'doc' });
  const paragraph = new Y.XmlText('theirs');
  await expect.poll(() => other.doc.store.clients.size).toBe(1);
  other.doc.get('root', Y.XmlText).insertEmbed(0, paragraph);
  await other.saved;
  await page.keyboard.type('!');
  await expectState(page, 'saved');

  async function warnings() {
    await choose(page, 'Document menu', 'Export…');
    await downloaded(page, formatNamed('docx').label);
    const listed = await page.getByRole('dialog').getByRole('list').textContent();
    await press(page, 'OK');
    return listed;
  }
  const online = await warnings();
  await proxy.close();
  await expectState(page, 'offline');
  expect([online, await warnings()]).toEqual([expect.stringContaining('A stock @lexical/yjs editor'), online]);
});
