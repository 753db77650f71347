import { type AttributedText, type Nested, nestParagraphs, PATH } from '../../text/index.ts';
import { groupBlocks } from '../shared/blocks.ts';
import type { NodeHtml, WriteContext } from '../format.ts';
import { MARKS } from './markup.ts';
import { BlockWriter } from './write-blocks.ts';
import { ALL_COPIES_BYTES, type ImageOptions, ImageWriter } from './write-images.ts';
import { inAppElement } from './write-nodes.ts';
import { SpanWriter } from './write-spans.ts';

export function writeBody(
  text: AttributedText,
  images: ImageWriter,
  warn: WriteContext['warn'],
  nodeHtml?: NodeHtml,
): string {
  const { paragraphs } = text;
  const writer = new BlockWriter(new SpanWriter(images, warn, nodeHtml), warn);
  const write = (nested: Nested): string => {
    if (Array.isArray(nested)) return writer.write(groupBlocks(nested.map((index) => paragraphs[index]!)));
    const content = nested.parts.flatMap((part) => part.content.map(write));
    return inAppElement(nodeHtml, nested.node, 'element', true, content.join('\n'));
  };
  const blocks = nestParagraphs(paragraphs, [...paragraphs.keys()], PATH)
    .map(write)
    .join('\n');
  return `<div ${MARKS.exact}="1">${blocks}</div>`;
}

/** HTML for the clipboard, which the `html` format reads back exactly. It holds whatever image bytes are at hand. */
export function writeHtmlFragment(text: AttributedText, fallbacks?: ImageOptions['fallbacks']): string {
  // A clipboard has no style sheet to share an image through, so it repeats more than a page does.
  const images = new ImageWriter(text, { fallbacks, repeatBytes: ALL_COPIES_BYTES });
  return images.urls.fillString(writeBody(text, images, () => {}));
}
