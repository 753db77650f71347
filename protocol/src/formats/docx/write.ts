import {
  type AttributedText,
  type Attributes,
  filterAttributes,
  HEADER,
  MERGE,
  type ParagraphStyle,
} from '../../text/index.ts';
import type { WriteContext } from '../format.ts';
import { headingLevel } from '../shared/word-processing/character-style.ts';
import { ExportedImages } from '../shared/word-processing/exported-images.ts';
import { INDENT_STEP, layOut, MARKER_WIDTH, type PlacedParagraph } from '../shared/word-processing/layout.ts';
import { escapeXml, group, property, SCHEMAS, tag, twips, WORD_NAMESPACE } from './markup.ts';
import { AdditionsWriter } from './write-additions.ts';
import { DRAWING_NAMESPACES, ImageWriter } from './write-images.ts';
import { NumberingWriter } from './write-numbering.ts';
import { Relationships, writePackage } from './write-package.ts';
import { RunWriter } from './write-runs.ts';
import { line, writeStyles } from './write-styles.ts';
import { inCell } from './write-table.ts';

/** Word joins tables that touch, and wants a paragraph after the last. */
const TABLE_GAP = group('p', group('pPr', property('pStyle', 'TableGap')));

const MOST_COLUMNS = 63;

/** Word counts a line's height in 240ths of a single line, which is about this many points. */
const LINE_POINTS = 14.4;

const A4_PAGE = group(
  'sectPr',
  tag('w:pgSz', { 'w:w': 11_906, 'w:h': 16_838 }),
  tag('w:pgMar', {
    ...Object.fromEntries(['top', 'right', 'bottom', 'left'].map((side) => [`w:${side}`, 1440])),
    'w:header': 720,
    'w:footer': 720,
    'w:gutter': 0,
  }),
);

/** Without it, Word opens the file in its mode for documents of 2007. */
const CURRENT_WORD = tag('w:compatSetting', {
  'w:name': 'compatibilityMode',
  'w:uri': 'http://schemas.microsoft.com/office/word',
  'w:val': 15,
});

function styleOf({ style: { block, quote }, lists }: PlacedParagraph): string | undefined {
  if (headingLevel(block)) return `Heading${headingLevel(block)}`;
  if (block === 'code') return 'SourceCode';
  return quote ? 'Quote' : lists.length > 0 ? 'ListParagraph' : undefined;
}

/** To Word, `right` is the end of a line, whichever way that runs. */
function justification({ align, direction }: ParagraphStyle): string | false {
  if (align === 'center' || align === 'justify') return align === 'center' ? align : 'both';
  return align === (direction === 'rtl' ? 'left' : 'right') && 'right';
}

function margins({ style, lists, leftMargin }: PlacedParagraph): string | false {
  const first = lists.length > 0 ? -MARKER_WIDTH : (style.firstLineIndent ?? 0);
  const isTheLists = lists.length > 0 && lists.length <= 9 && leftMargin === lists.length * INDENT_STEP;
  if (isTheLists || (leftMargin === 0 && first === 0)) return false;
  return tag('w:ind', {
    'w:left': twips(leftMargin),
    'w:hanging': first < 0 && twips(-first),
    'w:firstLine': first > 0 && twips(first),
  });
}

function spacing({ paragraphSpacing, lineSpacing }: ParagraphStyle): string | false {
  if (paragraphSpacing === undefined && !lineSpacing) return false;
  return tag('w:spacing', {
    'w:after': paragraphSpacing && twips(paragraphSpacing),
    'w:line': !!lineSpacing && Math.round(240 * (1 + lineSpacing / LINE_POINTS)),
    'w:lineRule': !!lineSpacing && 'auto',
  });
}

/** What a reader would not tell from the paragraph's own properties. */
function untold({ style, extras, spans, cell }: PlacedParagraph, styleId: string | undefined): Attributes {
  const { block, quote, lineSpacing, align, direction } = style;
  const told: Record<string, boolean> = {
    block: block === 'code' || (block === 'rule' && spans.length === 0),
    quote: quote === 1 && styleId === 'Quote',
    [HEADER]: cell?.inHeaderRow === true,
    [MERGE]: true,
  };
  return {
    ...filterAttributes(extras, (name) => told[name] !== true),
    ...(lineSpacing !== undefined && { lineSpacing }),
    ...(align === 'right' && direction === 'rtl' && { align }),
  };
}

export async function writeDocx(text: AttributedText, context: WriteContext): Promise<Uint8Array> {
  const [relationships, additions, numbering] = [new Relationships(), new AdditionsWriter(), new NumberingWriter()];
  // Word does not care whether two Genmoji share an identifier.
  const warn: WriteContext['warn'] = (warning) => warning.code !== 'shared-identifier' && context.warn(warning);
  const [images, drawings] = [new ExportedImages(text, { ...context, warn }), new ImageWriter(relationships)];
  await drawings.store(text, images, context);
  const runs = new RunWriter({ images, drawings, additions, relationships, context });

  const body = layOut(text, context).map((placed, index, all) => {
    const { style, lists, cell, spans } = placed;
    const styleId = styleOf(placed);
    const properties = group(
      'pPr',
      property('pStyle', styleId),
      lists.length > 0 && numbering.item(lists, style.checked),
      style.block === 'rule' && spans.length === 0 && group('pBdr', line('bottom')),
      property('bidi', style.direction === 'rtl'),
      spacing(style),
      margins(placed),
      property('jc', justification(style)),
    );
    const paragraph = tag(
      'w:p',
      {},
      properties + additions.mark('Paragraph', untold(placed, styleId)) + runs.write(spans, style),
    );
    if (!cell) return paragraph;
    if (cell.column === MOST_COLUMNS) {
      context.warn({
        code: 'table-too-wide',
        message: `Word may not open a table of more than ${MOST_COLUMNS} columns.`,
      });
    }
    const next = all[index + 1];
    return inCell(cell, paragraph) + (!next || (next.cell && next.cell.grid !== cell.grid) ? TABLE_GAP : '');
  });

  const namespaces = {
    ...WORD_NAMESPACE,
    'xmlns:r': `${SCHEMAS}/officeDocument/2006/relationships`,
    ...DRAWING_NAMESPACES,
  };
  const coreNamespaces = {
    'xmlns:cp': `${SCHEMAS}/package/2006/metadata/core-properties`,
    'xmlns:dc': 'http://purl.org/dc/elements/1.1/',
  };
  return writePackage({
    parts: {
      document: tag('w:document', namespaces, group('body', body.join(''), A4_PAGE)),
      styles: writeStyles(),
      numbering: numbering.toString(),
      settings: tag('w:settings', WORD_NAMESPACE, group('compat', CURRENT_WORD)),
    },
    additions: additions.with(drawings.entries),
    properties: tag(
      'cp:coreProperties',
      coreNamespaces,
      context.title && tag('dc:title', {}, escapeXml(context.title)),
    ),
    media: drawings.media,
    relationships,
  });
}
