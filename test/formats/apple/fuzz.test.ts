import { FormatError } from '@glyphsync/protocol/formats';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../support/arbitrary-text.js';
import { read, write } from '../../support/formats.js';
import { mutationsOf } from '../../support/mutations.js';
import { sample } from '../../support/sample.js';

const RTF_WORDS =
  `* u u-1 u99999999999 uc9 bin9 bin-1 f-1 fs0 cf99 ls-1 ls2 ilvl-1 ilvl999999999 li-999999 outlinelevel-2 s1
  cell row nestcell intbl par pard plain v deleted footnote upr ud pict NeXTGraphic fldinst fldrslt listtext pn pnlvl0
  fonttbl fcharset2 fcharset128 colortbl expandedcolortbl stylesheet listtable listlevel lfolevel levelstartat-5 header
  generator glyphsyncrun glyphsyncparagraph glyphsyncimage ansicpg1 shpinst shptxt object 'e 'ff`.split(/\s+/);
const RTF_TOKENS = ['{', '}', ';', ...RTF_WORDS.flatMap((word) => [`\\${word} `, `{\\${word} x}`])];
const JSON_TOKENS = ['null', '-1', '1e999', '[]', '{}', '""', '"listItem"', '"tableCell"', '"NSFont":1,'];

test.each([
  ['rtf', RTF_TOKENS],
  ['rtfd', []],
  ['rtfd-zip', []],
  ['archive', []],
  ['codable', JSON_TOKENS],
])('a damaged %s file gives a sound text or a FormatError', async (format, tokens) => {
  const outcomes = new Set();
  const property = fc.asyncProperty(mutationsOf((await write(format, sample)).bytes, tokens), async (damaged) => {
    const { text, error } = await read(format, damaged).catch((thrown) => ({ error: thrown }));
    outcomes.add(error ? 'refused' : 'read');
    if (error) return error instanceof FormatError || Promise.reject(error);
    const objects = text.paragraphs.flatMap(({ spans }) => spans).filter((span) => span.text.includes('\ufffc'));
    expect(objects.filter(({ attributes }) => !text.glyphs.get(attributes.glyph)?.imageContent)).toEqual([]);
    expect(text.string.split('\n')).toHaveLength(text.paragraphs.length);
    return (await write(format, text)).bytes.length > 0;
  });
  await fc.assert(property, seeded(200));
  expect(outcomes).toEqual(new Set(['read', 'refused']));
});
