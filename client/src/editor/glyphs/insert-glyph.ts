import { fitPicture, inspectImage } from '@glyphsync/protocol/glyph';
import {
  $getRoot,
  $getSelection,
  $isNodeSelection,
  $isRangeSelection,
  $isTextNode,
  type LexicalEditor,
  type RangeSelection,
} from 'lexical';
import { scalePicture } from '../../background/index.ts';
import type { GlyphStore } from '../../session/glyph-store.ts';
import { type GlyphReference, INSERT_GLYPH_COMMAND } from '../commands.ts';
import { notify, reportFailure } from '../notices.ts';
import { $createGlyphNode } from './glyph-node.ts';

/** Where an insertion goes: the selection, or the end if the editor has never had one. */
export function $insertionPoint(): RangeSelection {
  const selection = $getSelection();
  if ($isRangeSelection(selection)) return selection;
  if ($isNodeSelection(selection)) return (selection.getNodes().at(-1) ?? $getRoot()).selectEnd();
  return (selection?.getStartEndPoints()?.[1].getNode() ?? $getRoot()).selectEnd();
}

export function $insertGlyph(reference: GlyphReference): void {
  const selection = $insertionPoint();
  const { format, style } = selection;
  const glyph = $createGlyphNode(reference).setFormat(format).setStyle(style);
  const { offset } = selection.anchor;
  const node = selection.anchor.getNode();
  const isInsideText = selection.isCollapsed() && $isTextNode(node) && offset > 0 && offset < node.getTextContentSize();
  // `insertNodes` would cut a link in two.
  if (isInsideText && node.getParentOrThrow().isInline())
    node.splitText(offset)[0]!.insertAfter(glyph).selectNext(0, 0);
  else selection.insertNodes([glyph]);
  const after = $insertionPoint();
  after.setFormat(format);
  after.setStyle(style);
}

const LARGEST_GLYPH_PIXELS = 512;
const POINTS_PER_PIXEL = 0.75;

function pictureSizeOf(bytes: Uint8Array, isPicture = false): Omit<GlyphReference, 'hash'> {
  const { width, height, contentIdentifier } = inspectImage(bytes);
  const [shorter, longer] = [Math.min(width, height), Math.max(width, height)];
  const isGlyph = contentIdentifier !== undefined || (longer <= LARGEST_GLYPH_PIXELS && longer <= shorter * 1.34);
  return isGlyph && !isPicture ? {} : { width: width * POINTS_PER_PIXEL, height: height * POINTS_PER_PIXEL };
}

export interface IncomingImage {
  readonly bytes: Promise<ArrayBuffer>;
  readonly fileName?: string;
  readonly contentDescription?: string;
  /** The person has said that it is one, however small and square it is. */
  readonly isPicture?: boolean;
}

/** Inserts the images in order. One that is refused is reported, and does not stop the others. */
export function insertImages(editor: LexicalEditor, glyphs: GlyphStore, images: readonly IncomingImage[]): void {
  let previous: Promise<unknown> = Promise.resolve();
  for (const { bytes: buffer, isPicture, ...details } of images) {
    // One at a time, because decoding a photo takes hundreds of megabytes.
    const inserted = Promise.all([buffer, previous]).then(async ([content]) => {
      const { bytes, notice } = await fitPicture(new Uint8Array(content), scalePicture);
      const hash = await glyphs.add(bytes, details);
      editor.dispatchCommand(INSERT_GLYPH_COMMAND, { hash, ...pictureSizeOf(bytes, isPicture) });
      if (notice)
        notify(editor, { level: 'warning', message: details.fileName ? `${details.fileName}: ${notice}` : notice });
    });
    reportFailure(editor, inserted, details.fileName);
    previous = Promise.allSettled([previous, inserted]);
  }
}
