import type { AttributedText } from '../../text/index.ts';
import { groupBlocks } from '../shared/blocks.ts';
import type { WriteContext } from '../format.ts';
import { MARKS } from './markup.ts';
import { BlockWriter } from './write-blocks.ts';
import { ALL_COPIES_BYTES, type ImageOptions, ImageWriter } from './write-images.ts';
import { SpanWriter } from './write-spans.ts';

export function writeBody(text: AttributedText, images: ImageWriter, warn: WriteContext['warn']): string {
  const blocks = new BlockWriter(new SpanWriter(images, warn), warn).write(groupBlocks(text.paragraphs));
  return `<div ${MARKS.exact}="1">${blocks}</div>`;
}

/** HTML for the clipboard, which the `html` format reads back exactly. It holds whatever image bytes are at hand. */
export function writeHtmlFragment(text: AttributedText, fallbacks?: ImageOptions['fallbacks']): string {
  // A clipboard has no style sheet to share an image through, so it repeats more than a page does.
  const images = new ImageWriter(text, { fallbacks, repeatBytes: ALL_COPIES_BYTES });
  return images.urls.fillString(writeBody(text, images, () => {}));
}
