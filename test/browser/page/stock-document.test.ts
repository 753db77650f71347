import { $createParagraphNode, $createTextNode, $getRoot } from 'lexical';
import { expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { stockClient } from '../../support/clients.js';
import { print } from '../../support/notation.js';
import { boundStockEditor } from '../../support/stock-editor.js';
import { editorOf, press, useSite } from './driver.js';

const site = useSite();

test('a document that a stock Lexical app takes is shown live, never written to, and copied for editing', async () => {
  const page = await site.openDocument('theirs');
  const doc = new Y.Doc();
  const app = boundStockEditor('default', doc);
  const client = stockClient(site.server, 'theirs', { doc });
  onTestFinished(() => client.close());
  const addLine = (text) =>
    app.update(() => $getRoot().append($createParagraphNode().append($createTextNode(text).toggleFormat('bold'))), {
      discrete: true,
    });

  addLine('one');
  const view = page.getByRole('document', { name: 'Document' });
  await view.getByText('one').waitFor();
  expect(await editorOf(page).count()).toBe(0);
  await view.click();
  await page.keyboard.type('typed');
  addLine('two');
  await view.getByText('two').waitFor();

  await page.reload();
  await view.getByText('two').waitFor();
  await press(page, 'Make an editable copy');
  await press(page, 'Make copy');
  await editorOf(page).getByText('two').waitFor();
  expect(print(await site.text('theirs copy'))).toBe('<b>one</>¶<b>two</>');
  expect([...doc.store.clients.keys()]).toEqual([doc.clientID]);
});
