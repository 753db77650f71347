import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { serveTestPage } from '../../support/browser.js';
import { copyOf } from '../../support/other-apps.js';
import { choose, downloaded, editorOf, useSite } from '../page/driver.js';

const site = useSite();

test("Tiptap on Hocuspocus's provider syncs, is saved and restored, and our page keeps its hands off", async () => {
  const app = await serveTestPage(fileURLToPath(new URL('tiptap-page.js', import.meta.url)));
  onTestFinished(() => app.close());
  const ours = await site.openDocument('tiptap');
  const address = `${app.url}/?server=${site.server.socketUrl}`;
  const [ada, bob] = [await site.browser.open(address), await site.browser.open(address)];
  const htmlOf = (page) => expect.poll(() => page.evaluate(() => window.editor.getHTML()));

  await ada.locator('.tiptap').click();
  await ada.keyboard.type('Hello ');
  await ada.keyboard.press('ControlOrMeta+b');
  await ada.keyboard.type('there');
  await ada.waitForFunction(() => window.provider.synced && !window.provider.hasUnsyncedChanges);
  const { id } = await (await site.api('/docs/tiptap/versions', { method: 'POST' })).json();
  await htmlOf(bob).toBe('<p>Hello <strong>there</strong></p>');
  await bob.locator('.tiptap').click();
  await bob.keyboard.press('ControlOrMeta+a');
  await bob.keyboard.type('Gone');
  await bob.waitForFunction(() => !window.provider.hasUnsyncedChanges);
  await expect.poll(() => ada.locator('.tiptap').innerText()).toBe('Gone');

  await site.api(`/docs/tiptap/versions/${id}/restore`, { method: 'POST' });
  for (const page of [ada, bob]) await htmlOf(page).toBe('<p>Hello <strong>there</strong></p>');

  for (const isReloaded of [false, true]) {
    if (isReloaded) await ours.reload();
    await ours.getByText('Another app keeps this document, under the Yjs root "default"').waitFor();
    expect(await editorOf(ours).count()).toBe(0);
  }
  await choose(ours, 'Document menu', 'Export…');
  const { bytes } = await downloaded(ours, 'Yjs update');
  expect(copyOf(bytes).getXmlFragment('default').toJSON()).toBe('<paragraph>Hello <bold>there</bold></paragraph>');
});
