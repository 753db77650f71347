// Word's built-in styles under their own names, so that its outline, its gallery and other programs know them.
import { BASE_FONT, CODE_FAMILY, impliedLook } from '../shared/word-processing/character-style.ts';
import { INDENT_STEP } from '../shared/word-processing/layout.ts';
import { fonts, group, property, size, tag, twips, WORD_NAMESPACE } from './markup.ts';

export const line = (side: string, width = 4, space = 0): string =>
  tag(`w:${side}`, { 'w:val': 'single', 'w:sz': width, 'w:space': space, 'w:color': 'BFBFBF' });

const spacing = (before: number, after: number): string =>
  tag('w:spacing', { 'w:before': twips(before), 'w:after': twips(after) });

const OUR_OWN = new Set(['SourceCode', 'VerbatimChar', 'TableGap', 'TableWithHeader']);

function style(type: string, name: string, ...definition: string[]): string {
  const id = name.replace(/(?:^| )(.)/g, (_, first: string) => first.toUpperCase());
  const attributes = {
    'w:type': type,
    'w:default': id === 'Normal' && 1,
    'w:customStyle': OUR_OWN.has(id) && 1,
    'w:styleId': id,
  };
  const base = property(
    'basedOn',
    id === 'TableWithHeader' ? 'TableGrid' : type === 'paragraph' && id !== 'Normal' && 'Normal',
  );
  const next = property('next', name.startsWith('heading') && 'Normal');
  return tag(
    'w:style',
    attributes,
    property('name', name) + base + next + property('qFormat', id !== 'TableGap') + definition.join(''),
  );
}

function heading(level: 1 | 2 | 3 | 4 | 5 | 6): string {
  return style(
    'paragraph',
    `heading ${level}`,
    group('pPr', property('keepNext', true), spacing(12, 6), property('outlineLvl', level - 1)),
    group('rPr', property('b', true), property('bCs', true), size(impliedLook(`h${level}`).fontSize!)),
  );
}

export function writeStyles(): string {
  const styles = [
    group(
      'docDefaults',
      group('rPrDefault', group('rPr', fonts(BASE_FONT.fontFamily), size(BASE_FONT.fontSize))),
      group('pPrDefault', group('pPr', spacing(0, 6))),
    ),
    style('paragraph', 'Normal'),
    ...([1, 2, 3, 4, 5, 6] as const).map(heading),
    style('paragraph', 'List Paragraph', group('pPr', property('contextualSpacing', true))),
    style(
      'paragraph',
      'Quote',
      group('pPr', group('pBdr', line('left', 18, 8)), tag('w:ind', { 'w:left': twips(INDENT_STEP) })),
    ),
    style(
      'paragraph',
      'Source Code',
      group('pPr', property('contextualSpacing', true)),
      group('rPr', fonts(CODE_FAMILY)),
    ),
    style('paragraph', 'Table Gap', group('pPr', spacing(0, 0)), group('rPr', size(4))),
    style('character', 'Verbatim Char', group('rPr', fonts(CODE_FAMILY))),
    style('character', 'Hyperlink', group('rPr', property('color', '0563C1'), property('u', 'single'))),
    style(
      'table',
      'Table Grid',
      group(
        'tblPr',
        group('tblBorders', ...['top', 'left', 'bottom', 'right', 'insideH', 'insideV'].map((side) => line(side))),
        group(
          'tblCellMar',
          ...['top', 'left', 'right'].map((side) => tag(`w:${side}`, { 'w:w': 100, 'w:type': 'dxa' })),
        ),
      ),
    ),
    style(
      'table',
      'Table with Header',
      tag('w:tblStylePr', { 'w:type': 'firstRow' }, group('rPr', property('b', true), property('bCs', true))),
    ),
  ];
  return tag('w:styles', WORD_NAMESPACE, styles.join(''));
}
