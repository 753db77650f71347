// A file that is put over a document changes only the rows and columns that differ.
import { expect, test } from 'vitest';
import { replicas, syncAll } from '../../../test/support/replicas.js';
import { editText, readText, replaceText } from '../../src/document/index.ts';
import { importText } from '../../src/formats/index.ts';
import { tableGrid } from '../../src/text/index.ts';

async function tableOf(rows) {
  const html = `<table>${rows.map((row) => `<tr>${row.map((text) => `<td>${text}`).join('')}`).join('')}</table>`;
  return (await importText(new TextEncoder().encode(html), { format: 'html' })).text;
}

const parseRows = (notation) => notation.split(';').map((row) => row.split('|'));
const textOf = (paragraphs) => paragraphs.flatMap(({ spans }) => spans.map(({ text }) => text)).join('');
const printRows = (doc) =>
  tableGrid(readText(doc).paragraphs)
    .cells.map((row) => row.map(textOf).join('|'))
    .join(';');

test.each([
  ['a row on top', 'new|0;tea|12;cake|30', 'new|0;tea|12;cake|30!'],
  ['a row less', 'cake|30', 'cake|30!'],
  ['the rows swapped', 'cake|30;tea|12', 'cake|30!;tea|12'],
  ['a column in front', 'a|tea|12;b|cake|30', 'a|tea|12;b|cake|30!'],
  ['the columns swapped', '12|tea;30|cake', '12|tea;30!|cake'],
  ['a row on top and a cell changed', 'new|0;tea|12;pie|30', 'new|0;tea|12;pie|30!'],
])('with %s, typing stays in its cell', async (_name, file, merged) => {
  for (const ids of [
    [1, 2],
    [2, 1],
  ]) {
    const [server, person] = replicas(await tableOf(parseRows('tea|12;cake|30')), ids);
    editText(person, [{ type: 'insert', at: readText(person).string.length, text: '!' }]);
    replaceText(server, await tableOf(parseRows(file)));
    expect(printRows(server)).toBe(file);
    syncAll([server, person]);
    expect([server, person].map(printRows)).toEqual([merged, merged]);
  }
});

test('a row on top of a long table costs about what one at its end does, and the same file again nothing', async () => {
  const rows = Array.from({ length: 200 }, (_, index) => [`item ${index}`, 'yes', String(index % 7)]);
  async function bytesFor(changed) {
    const [doc] = replicas(await tableOf(rows), [1]);
    const sizes = [];
    doc.on('update', (update) => sizes.push(update.length));
    for (const text of [await tableOf(changed), await tableOf(changed)]) replaceText(doc, text);
    expect(sizes).toHaveLength(1);
    return sizes[0];
  }
  const added = ['new', 'no', '9'];
  expect(await bytesFor([added, ...rows])).toBeLessThan(2.5 * (await bytesFor([...rows, added])));
});
