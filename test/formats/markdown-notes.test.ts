// Markdown as GitHub, site generators and note apps extend it.
import { AttributedText } from '@glyphsync/protocol/text';
import { describe, expect, test } from 'vitest';
import { lines, read, roundTrip, spans, write } from '../support/formats.js';
import { byMicromark } from '../support/outline.js';

const { raw } = String;
const SOURCE = { 'glyphsync:source': true };
const textOf = async (source) => (await read('markdown', source)).text;
const exported = async (text) => (await write('markdown', text)).source;

test.each([
  '---\ntitle: Trip *plan*\ntags:\n  - <b>travel\n\n# note\n---\n\n# Trip',
  '+++\ntitle = "Trip"\n+++\n\n```yaml\na: 1\n```',
  '---\n\ntitle: Trip\n---',
  '---\n---\n\n# Trip',
  '---\n\nNote: between two rules\n\n---',
  '> [!WARNING]\n> Back up **first**.\n>\n> Then go.\n\n> [!tip]- A title\n> Text.',
  '> [!NOTE]\n>\n> - a list',
  'A claim.[^1] And[^long_name].\n\n[^1]: Ibid.\n\n[^long_name]: Two *words*.\n\n    More.\n\nAfter.',
  raw`The set $\{x_1\}$, $$a*b*c$$ and ${'$`a_b`$'}.`,
  '$$\na &= b \\\\\n- c &= <d>\n$$\n\n$$\ne\n$$',
  '- item\n\n  $$\n  a_1\n  $$',
  '[[Other page]], [[a_b#c|shown]] and ![[photo 1.png]]',
  '| [[a\\|b]] | $x_1$ |\n| --- | --- |',
  '**[[bold link]]** and [$x_1$](https://example.com/)',
  'It costs $5 or $10.',
])('%j is exported as it came', async (source) => {
  expect(await exported(await textOf(source))).toBe(`${source}\n`);
});

describe('front matter', () => {
  const line = (text) => [text, { block: 'code', language: 'yaml-front-matter' }];

  test('is a code block, line for line, however the file was saved', async () => {
    const text = await textOf('\ufeff--- \r\ntags:\r\n  - a\r\n...\r\nText.');
    expect(lines(text)).toEqual([line('tags:'), line('  - a'), 'Text.']);
  });

  test('is not a heading between rules', async () => {
    expect(lines(await textOf('---\nTitle\n---'))).toEqual([
      ['', { block: 'rule' }],
      ['Title', { block: 'h2' }],
    ]);
  });

  test('that was edited into something else stays a code block', async () => {
    const text = (await textOf('---\na: 1\nb: 2\n---')).replace('b: 2', '---');
    expect(lines(await roundTrip('markdown', text))).toEqual([line('a: 1'), line('---')]);
  });
});

test('an alert is a line of its own in its quote', async () => {
  expect(lines(await textOf('> [!WARNING]\n> Back up.'))).toEqual([
    ['[!WARNING]', { quote: 1 }],
    ['Back up.', { quote: 1 }],
  ]);
});

test('a footnote of several lines is still one to another reader', async () => {
  const html = byMicromark(await exported(await textOf('a[^1]\n\n[^1]: one\ntwo\n[^2]: unused')));
  expect(html).toMatch(/<li id="user-content-fn-1">\s*<p>one two <a/);
});

test('prices are not formulas', async () => {
  expect(spans(await textOf('$5 or *more*, up to $10'))).toEqual(['$5 or ', ['more', { italic: true }], ', up to $10']);
});

test.each(['$a_1$', '[^1]: a', '[[a]]', '[!NOTE]', '$$', '$5 or 6$'])(
  '%s that someone typed stays text',
  async (typed) => {
    expect(spans(await roundTrip('markdown', AttributedText.from(typed)))).toEqual([typed]);
  },
);

test('what is typed on at the end of kept syntax is escaped', async () => {
  const text = AttributedText.from('[^1](<b>*a*) $\\b$', SOURCE).concat(AttributedText.from('c'));
  expect(spans(await roundTrip('markdown', text))).toEqual([['[^1]', SOURCE], '(<b>*a*) ', ['$\\b$', SOURCE], 'c']);
});
