import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { lines, read, spans, write } from '../../support/formats.js';
import { sample } from '../../support/sample.js';

const pandoc = (from, to, input) => execFileSync('pandoc', ['-f', from, '-t', to, '--wrap=none', '-o', '-'], { input });

test('pandoc finds real headings, lists, tables, code and images in our file', async () => {
  const html = String(pandoc('docx', 'html', (await write('docx', sample)).bytes)).replaceAll('\n', '');
  expect(html).toMatch(
    /<h1[^>]*>Cafés 漢字<\/h1><p><strong>bold<\/strong> \{\\par\} <em>italic<\/em> <del>struck<\/del> red<sup>2/,
  );
  expect(html).toContain('<a href="https://example.com/?a=1&amp;b">');
  expect(html).toMatch(/<ol start="3"[^>]*><li><p>three<\/p><ul><li><p>inner<\/p><\/li><\/ul><\/li><li><p>four/);
  expect(html).toMatch(/<td>A2<\/td><td>B2<\/td><\/tr>/);
  expect(html).toContain('<pre><code>let a;</code></pre>');
  expect(html).toMatch(/<img src="media\/\w+\.png" style="width:0.166\d*in;[^>]*alt="a &quot;blue&quot;/);
  expect(html).not.toMatch(/mention|Glyphsync/);
});

test("we read pandoc's file", async () => {
  const markdown =
    '## Tïtle\n\n3. three\n\n   more\n\n   - inner\n4. four\n\n> quoted\n\n```\nlet a;\n```\n\n***\n\n**b** [l](https://example.com/) $\\frac{1}{2}$[^1]\n\n[^1]: Note.';
  const { text } = await read(undefined, pandoc('markdown', 'docx', markdown));
  expect(lines(text)).toEqual([
    ['Tïtle', { block: 'h2' }],
    ['three', { block: 'number', start: 3 }],
    ['more', { indent: 1 }],
    ['inner', { block: 'bullet', indent: 1 }],
    ['four', { block: 'number', start: 4 }],
    ['quoted', { quote: 1 }],
    ['let a;', { block: 'code' }],
    ['', { block: 'rule' }],
    'b l 1/2[Note.]',
  ]);
  expect(spans(text).slice(-4, -1)).toMatchObject([
    ['b', { bold: true }],
    [' ', {}],
    ['l', { link: 'https://example.com/' }],
  ]);
});
