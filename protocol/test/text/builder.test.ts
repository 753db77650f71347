import { expect, test } from 'vitest';
import { attributed } from '../../src/text/index.ts';
import { CAT, cat, HASH, show } from './notation.ts';

const bold = attributed.style({ bold: true });
const red = attributed.style({ color: 'red' });
const blue = attributed.style({ color: 'blue' });
const bullet = attributed.style({ block: 'bullet' });
const ifAny = (count) => count > 0 && attributed` (${count})`;

const euros = new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' });
const day = new Intl.DateTimeFormat('en-US', { month: 'long', day: 'numeric', timeZone: 'UTC' });

test.each([
  ['nothing is empty text', attributed(), ''],
  ['groups nest', bold('a', red('b'), ['c', [0]]), '<bold>a</><bold color=red>b</><bold>c0</>'],
  ['a style extends another', bold.style({ italic: true })`a`, '<bold italic>a</>'],
  ['and can turn a part of it off', red.style({ color: false, code: true })`a`, '<code>a</>'],
  ['conditional parts', attributed('Inbox', ifAny(0), null, undefined, ifAny(2)), 'Inbox (2)'],
  [
    "a template's arguments keep their own style",
    red`a${blue`b`}${'c'}`,
    '<color=red>a</><color=blue>b</><color=red>c</>',
  ],
  ['a glyph takes the style around it', red`a${cat}`, '<color=red>a</><color=red>◆</>'],
  ['a picture', attributed.style({ width: 3, height: 2 }).glyph({ hash: HASH, glyph: CAT }), '<height=2 width=3>◆</>'],
  [
    'paragraphs',
    attributed.paragraphs(
      'a',
      false,
      ['b', 'c'].map((item) => bullet(item)),
      '',
    ),
    'a¶{block=bullet}b¶{block=bullet}c¶',
  ],
  [
    'a paragraph style reaches each paragraph',
    bullet.paragraphs('a', attributed.style({ block: 'check' })`b`),
    '{block=bullet}a¶{block=check}b',
  ],
  ['styling by substring', attributed`a b a`.mergeAttributes({ bold: true }, 'a'), '<bold>a</> b <bold>a</>'],
  [
    'styling by pattern',
    attributed`#a b #c`.replace(/#\w+/, (tag) => attributed.style({ link: `/${tag.string.slice(1)}` })(tag)),
    '<link=/a>#a</> b <link=/c>#c</>',
  ],
  [
    'number parts',
    attributed.parts(euros.formatToParts(1234.5), { currency: { bold: true }, fraction: { script: 'super' } }),
    '<bold>€</>1,234.<script=super>50</>',
  ],
  [
    'date parts',
    red.parts(day.formatToParts(Date.UTC(2024, 5, 10)), { month: { color: 'blue' } }),
    '<color=blue>June</><color=red> 10</>',
  ],
  [
    'list items keep their style',
    attributed.list([red`a`, '', false, cat, 'c'], new Intl.ListFormat('en'), { literal: { italic: true } }),
    '<color=red>a</><italic>, </>◆<italic>, and </>c',
  ],
  [
    'a conjunction suits the word after it',
    attributed.list(['Ana', bold`Inés`], new Intl.ListFormat('es')),
    'Ana e <bold>Inés</>',
  ],
])('%s', (_, text, wanted) => {
  expect(show(text)).toBe(wanted);
});

test('a glyph brings its record', () => {
  expect(bold`a${cat}`.glyphs).toEqual(new Map([[HASH, CAT]]));
});

test('mistakes are named', () => {
  expect(() => attributed('a', { bold: true })).toThrow(
    'Expected text, a number or an array of them, got [object Object]',
  );
  expect(() => attributed.glyph({ hash: 'cat', glyph: CAT })).toThrow('SHA-256');
});
