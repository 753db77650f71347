import { tests } from 'commonmark-spec';
import { expect, test } from 'vitest';
import { read, write } from '../support/formats.js';
import { byMicromark, outlineOfHtml, outlineOfText } from '../support/outline.js';

/** The examples that do not read as the specification's HTML does, and what they read as. */
const EXCEPTIONS = {
  'an encoded line feed is kept, as a line break': { 39: ['p: foo\u2028\u2028bar'] },
  'a table cell cannot also be a code block': { 148: ['cell: **Hello**,', 'cell: {italic|world}.'] },
  'a list item cannot also be a heading, so it is bold': {
    300: ['bullet0: {bold|Foo}', 'bullet0: {bold|Bar}', 'p: baz'],
  },
  'GFM makes a link of a bare address': {
    602: ['p: <{link=https://foo.bar/baz|https://foo.bar/baz} bim>'],
    608: ['p: < {link=https://foo.bar|https://foo.bar} >'],
    611: ['p: {link=https://example.com|https://example.com}'],
    612: ['p: {link=mailto:foo@bar.example.com|foo@bar.example.com}'],
  },
};

const exceptions = Object.assign({}, ...Object.values(EXCEPTIONS));
const withTabs = (source) => source.replaceAll('→', '\t');

/** White space in raw HTML collapses when it is drawn, which the outline of a page does not do by itself. */
const asDrawn = (outline) =>
  outline.map((line) => line.replace(/ +/g, ' ').replace(/ (\}?)$/, '$1')).filter((line) => line !== 'p:');

test.each([...new Set(tests.map(({ section }) => section))])('%s', async (name) => {
  const settle = name === 'HTML blocks' ? asDrawn : (outline) => outline;
  for (const { number, markdown, html } of tests.filter(({ section }) => section === name)) {
    const { text } = await read('markdown', withTabs(markdown));
    const expected = exceptions[number] ?? outlineOfHtml(withTabs(html));
    expect(settle(outlineOfText(text)), `example ${number}, read`).toEqual(settle(expected));

    const { source } = await write('markdown', text);
    // A GFM table holds one paragraph in a cell.
    const written = number === 148 ? ['cell: **Hello**,\u2028{italic|world}.'] : expected;
    expect(settle(outlineOfHtml(byMicromark(source))), `example ${number}, written`).toEqual(settle(written));
  }
});
