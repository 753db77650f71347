import type { LocalStore } from '../../session/index.ts';
import { LocalImages } from '../../session/local-images.ts';
import { createGlyphElement, GLYPH_CSS, showGlyph } from '../../view/glyph-element.ts';
import { adoptStyles } from '../../view/style-sheet.ts';
import { documentPath, request, successful } from '../api.ts';
import { type Child, h } from '../ui/element.ts';
import { type Title, titleAsText } from './titles.ts';

const GLYPH_PIXELS = 64;

const addresses = new Map<string, Promise<string | undefined>>();

async function findImage(local: LocalStore, name: string, hash: string): Promise<string | undefined> {
  const images = new LocalImages(local, name);
  const kept = (await images.largestRendition(hash)) ?? (await images.original(hash));
  const onDevice = kept && new Blob([kept.bytes as Uint8Array<ArrayBuffer>], { type: kept.contentType });
  const image =
    onDevice && onDevice.type !== 'image/heic'
      ? onDevice
      : await successful(request(`${documentPath(name)}/blobs/${hash}?size=${GLYPH_PIXELS}`))
          .then((response) => response.blob())
          .catch(() => onDevice);
  return image && URL.createObjectURL(image);
}

function drawGlyph(local: LocalStore, name: string, hash: string, description: string): HTMLElement {
  const element = createGlyphElement(document);
  const record = { contentIdentifier: '', contentDescription: description, contentType: '', byteLength: 0 };
  const key = `${hash} ${name}`;
  if (!addresses.has(key)) addresses.set(key, findImage(local, name, hash));
  showGlyph(element, { record, url: undefined });
  void addresses.get(key)!.then((url) => showGlyph(element, { record, url }));
  return element;
}

/** A document's title and then its name, or only the name if the title adds nothing. */
export function titleLabel(local: LocalStore, name: string, title: Title): Child[] {
  if (title.length === 0 || titleAsText(title) === name) return [h('bdi', {}, name)];
  adoptStyles(document.body, GLYPH_CSS);
  const parts = title.map(({ text, glyph }) => (glyph ? drawGlyph(local, name, glyph, text) : text));
  return [h('bdi', {}, ...parts), ' ', h('small', { dir: 'auto' }, name)];
}
