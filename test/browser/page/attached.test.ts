// The page of a server that an app has attached to its own.
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer } from '@glyphsync/server';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../support/folders.js';
import { appIsCached, expectSafeOffline, expectText, sharedBrowser } from '../offline/pages.js';
import { chooseFile, editorOf, press, saved, upload } from './driver.js';

const browser = sharedBrowser();

test.each(['/apps/d/collab', ''])(
  'under "%s/" the page works, offline too, and asks nothing of the app',
  async (path) => {
    const askedOfApp = [];
    const app = createHttpServer(({ url }, response) => response.end(String(askedOfApp.push(url))));
    const glyphsync = await createServer({ data: temporaryFolder(onTestFinished), logLevel: 'silent' });
    glyphsync.attach(app, { path: `${path}/` });
    await once(app.listen(0, '127.0.0.1'), 'listening');
    const stop = () => (app.close().closeAllConnections(), glyphsync.close());
    onTestFinished(stop);
    const base = `http://127.0.0.1:${app.address().port}${path}`;

    const page = await browser.open(`${base}/d/`);
    await chooseFile(page, () => press(page, 'Import…'), upload('a b.md', '# Plan'));
    await editorOf(page).click();
    await page.keyboard.type(' :star:');
    await editorOf(page).locator('img').waitFor();
    await saved(page);
    expect(await (await fetch(`${base}/api/docs/a%20b/export?format=text`)).text()).toMatch(/^Plan \S/);
    await press(page, 'Share');
    expect(await page.getByRole('dialog').getByRole('textbox').inputValue()).toBe(`${base}/d/a%20b`);
    await appIsCached(page);
    expect(askedOfApp).toEqual([]);

    await stop();
    await page.reload();
    await editorOf(page).click();
    await page.keyboard.type('!');
    await expectSafeOffline(page);
    await page.getByRole('link', { name: 'All documents' }).click();
    await page.getByRole('link', { name: /^Plan .*! a b$/ }).click();
    await expectText(page, 'Plan !');
    await expect(page.goto(`${base}/`)).rejects.toThrow('ERR_CONNECTION_REFUSED');
  },
);
