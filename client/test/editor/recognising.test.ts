// What pasted and typed text is taken for.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isClearlyMarkdown } from '../../src/editor/clipboard/markdown-signs.ts';
import { readRows, writeRows } from '../../src/editor/clipboard/tab-separated.ts';
import { findAddresses } from '../../src/editor/links/addresses.ts';

test.each([
  ['see http://localhost:3000/a?b=[1]&c=x|y, then', ['http://localhost:3000/a?b=[1]&c=x|y']],
  ['(https://en.wikipedia.org/wiki/Tea_(meal)).', ['https://en.wikipedia.org/wiki/Tea_(meal)']],
  ['见https://例え.jp/ü。好', ['https://例え.jp/ü']],
  ['"example.com/a" and www.example.de.', ['https://example.com/a', 'https://www.example.de']],
  ['write to ada.l+x@example.co.uk!', ['mailto:ada.l+x@example.co.uk']],
  ['main.py readme.md 3.14 e.g. ASP.NET socket.io.js http:// a.community git@example.com:a/b.git', []],
  ['javascript:alert(1) file:///etc/a.com C:\\a.com', []],
])('the addresses in %j', (text, urls) => {
  expect(findAddresses(text).map(({ url }) => url)).toEqual(urls);
});

test.each([
  '# Title\n\nSome text.',
  '## Steps\nFirst this.',
  'Some **bold** words',
  'See [the docs](https://example.com).',
  '- milk\n- tea',
  'Shopping:\n1. milk\n2. tea',
  '- [ ] rent',
  'Run:\r\n```sh\r\nx=1;\r\n```\r\n',
  '| a | b |\n|---|---|\n| 1 | 2 |',
  '> Use `x`.',
])('%j is Markdown', (text) => expect(isClearlyMarkdown(text)).toBe(true));

test.each([
  'Just words.\nOn two lines.',
  '- one dash',
  '2 * 3 * 4 and snake_case_name and __init__',
  'x = a**2 + b**2',
  'f(**a, **b)',
  'src/**/a/**/b',
  '# Install it\nnpm install\n# Run it\nnpm start',
  '#!/bin/sh\n\n# Setup\n\nls',
  'steps:\n  - run\n  - test',
  '@@ -1 +1 @@\n- old\n+ new',
  '#1 fan of #tea',
  'handlers[0](/a/)',
  '> On Monday you wrote:\n> hello',
])('%j is not Markdown', (text) => expect(isClearlyMarkdown(text)).toBe(false));

test('quotes that no spreadsheet added are kept', () => {
  expect(readRows('"a"\t5" nail\n"open\tb')).toEqual([
    ['"a"', '5" nail'],
    ['"open', 'b'],
  ]);
});

test('tab-separated cells read back as they were written', () => {
  const cell = fc.string({ unit: fc.constantFrom('a', '"', '\t', '\n', ' '), maxLength: 4 });
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(rows, (cells) => {
      expect(readRows(writeRows(cells))).toEqual(cells);
    }),
    { seed: 1, numRuns: 500 },
  );
});
