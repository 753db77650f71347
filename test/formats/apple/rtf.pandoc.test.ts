import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { lines, read, spans, write } from '../../support/formats.js';
import { sample } from '../../support/sample.js';

const pandoc = (from, to, input) =>
  execFileSync('pandoc', ['-f', from, '-t', to, '--wrap=none', ...(to === 'rtf' ? ['-s'] : [])], { input });

test('pandoc reads our RTF', async () => {
  const html = String(pandoc('rtf', 'html', (await write('rtf', sample)).bytes)).replaceAll('\n', '');
  expect(html).toContain(
    '<h1>Cafés 漢字</h1><p><strong>bold</strong> {\\par} <em>italic</em> <del>struck</del> red<sup>2</sup>',
  );
  expect(html).toContain('<a href="https://example.com/?a=1&amp;b">');
  expect(html).toMatch(/<ol start="3"[^>]*><li><p>three<\/p><ul><li><p>inner<\/p><\/li><\/ul>/);
  expect(html).toMatch(/<td><p>A2<\/p><\/td><td><p>B2<\/p><\/td><\/tr>/);
  expect(html).toContain('<code>let a;</code>');
  expect(html).toMatch(/\[blinking \*light\*\]<img src="\w+\.jpg" style="width:1in/);
  expect(html).not.toMatch(/mention|block/);
});

test("we read pandoc's RTF", async () => {
  const { text } = await read('rtf', pandoc('markdown', 'rtf', '## Tïtle\n\n**b** [l](https://example.com/) 😀'));
  expect(lines(text)).toMatchObject([
    ['Tïtle', { block: 'h2' }],
    ['b l 😀', {}],
  ]);
  expect(spans(text).slice(1)).toMatchObject([
    ['b', { bold: true }],
    ' ',
    ['l', { link: 'https://example.com/' }],
    ' 😀',
  ]);
});
