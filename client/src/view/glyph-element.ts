// A glyph's box never depends on its image, so nothing moves when the bytes arrive. It always holds an inline image or
// canvas: without one, WebKit draws a caret between two glyphs at the start of the line. Firefox takes that caret's
// height and place from the box's own font and line height.
import type { GlyphImage } from '../session/glyph-store.ts';

export const GLYPH_CSS = `
:where(.glyphsync-glyph) {
  display: inline-block; width: 1.2em; height: 1.2em; vertical-align: -0.25em; line-height: 1; text-indent: 0;
}
:where(.glyphsync-glyph[data-picture]) { max-width: 100%; height: auto; vertical-align: baseline; line-height: 0; }
.glyphsync-glyph > * { box-sizing: border-box; width: 100%; height: 100%; margin: 0; }
.glyphsync-glyph > :is(img, canvas) { display: inline; vertical-align: baseline; object-fit: contain; }
.glyphsync-glyph[data-picture] > :is(img, canvas) { height: auto; aspect-ratio: inherit; object-fit: fill; }
.glyphsync-glyph[data-picture] { font-size: 1rem !important; }
.glyphsync-glyph[data-missing] { position: relative; }
.glyphsync-glyph > span {
  position: absolute; inset: 0; display: grid; place-content: safe center; overflow: hidden; border-radius: 0.6em;
  background: color-mix(in srgb, currentColor 12%, transparent);
  font-size: 0.36em; line-height: 1.1; letter-spacing: 0; text-align: center; white-space: normal; overflow-wrap: anywhere;
}
.glyphsync-glyph[data-picture] > span { font-size: 0.8rem; }
.glyphsync-glyph > span::before { content: attr(aria-label); }`;

/** An empty box: the size of an emoji in the font around it, or a picture's own size in points. */
export function createGlyphElement(document: Document, picture?: { width: number; height: number }): HTMLElement {
  const element = document.createElement('span');
  element.className = 'glyphsync-glyph';
  if (picture) {
    element.dataset.picture = '';
    element.style.width = `${picture.width}pt`;
    element.style.aspectRatio = `${picture.width} / ${picture.height}`;
  }
  return element;
}

/** Fills the box with the image, or with its description while there is none that this browser can show. */
export function showGlyph(element: HTMLElement, { record, url }: GlyphImage): void {
  const description = record?.contentDescription || 'image';
  element.toggleAttribute('data-missing', url === undefined);
  if (url === undefined) {
    const placeholder = element.ownerDocument.createElement('span');
    placeholder.role = 'img';
    placeholder.ariaLabel = placeholder.title = description;
    const blank = Object.assign(element.ownerDocument.createElement('canvas'), { width: 1, height: 1 });
    element.replaceChildren(blank, placeholder);
    return;
  }
  const image = element.querySelector('img') ?? element.ownerDocument.createElement('img');
  image.alt = description;
  image.draggable = false;
  image.onerror = () => image.parentNode && showGlyph(element, { record, url: undefined });
  if (image.getAttribute('src') !== url) image.src = url;
  if (!image.parentNode) element.replaceChildren(image);
}
