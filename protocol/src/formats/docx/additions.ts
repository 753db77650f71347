// What Word has no words for is kept in a custom XML part, which Word and LibreOffice carry along when they save.
// The text points into it by the names of hidden bookmarks and of pictures. Files that hold these must stay readable.
//
//   <additions xmlns="urn:glyphsync:docx:1">
//     <attributes>{"language": "js"}</attributes>
//     <image kind="glyph" shown="<hash of the PNG>" record="{…}">the original in base64, unless it is what is shown</image>
//   </additions>
import type { PixelSize } from '../../glyph/index.ts';
import type { AttributesInit } from '../../text/index.ts';

export const ADDITIONS_NAMESPACE = 'urn:glyphsync:docx:1';

/** On a run, the attributes that its look does not tell, and the exact values of a look that had to be rounded. */
export type BookmarkKind = 'Paragraph' | 'Run' | 'Look';

export const bookmarkName = (kind: BookmarkKind, index: number, id: number): string =>
  `_Glyphsync${kind}_${index}_${id}`;

export function parseBookmark(name = ''): { kind: BookmarkKind; index: number } | undefined {
  const [, kind, index] = /^_Glyphsync(Paragraph|Run|Look)_(\d+)_/.exec(name) ?? [];
  return kind ? { kind: kind as BookmarkKind, index: Number(index) } : undefined;
}

export const imageName = (index: number, id: number): string => `Glyphsync image ${index} use ${id}`;
export const imageIndexOf = (name = ''): number => Number(/^Glyphsync image (\d+) /.exec(name)?.[1]);

const step = (value: AttributesInit[string], perPoint: number): number | undefined =>
  (typeof value === 'number' && Math.round(value * perPoint) / perPoint) || undefined;

const opaque = (color: AttributesInit[string]): string | undefined =>
  typeof color === 'string' && !/^#.{6}00$/.test(color) ? color.slice(0, 7) : undefined;

/** The parts of a look that Word cannot state exactly, as it can state them. */
export const roundedLook = (look: AttributesInit): AttributesInit => ({
  fontSize: step(look.fontSize, 2),
  baselineOffset: step(look.baselineOffset, 2),
  kern: step(look.kern, 20),
  color: opaque(look.color),
  backgroundColor: opaque(look.backgroundColor),
  underlineColor: opaque(look.underlineColor),
  strikethroughColor: undefined,
});

/** The text of an A4 page with margins of an inch, in points. */
export const TEXT_AREA = { width: 451, height: 697 } as const;

/** A larger picture is drawn to fit the page, and its own size is kept among the attributes of its run. */
export function withinPage({ width, height }: PixelSize): PixelSize {
  const scale = Math.min(1, TEXT_AREA.width / width, TEXT_AREA.height / height);
  return { width: width * scale, height: height * scale };
}
