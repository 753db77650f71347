import { sniffImage } from '@glyphsync/protocol/glyph';
import type { Glyph } from '@glyphsync/protocol/text';
import type { GlyphStore } from '../session/glyph-store.ts';
import type { GlyphSlot } from './draw.ts';
import { showGlyph } from './glyph-element.ts';

/** Where a view gets its images. A session's `glyphs` is one. */
export type GlyphSource = Pick<GlyphStore, 'watch'>;

/** Keeps a view's glyph boxes filled: from a source if it has the image, or else from the text's own bytes. */
export class ViewImages {
  #stops: (() => void)[] = [];
  readonly #urls = new Map<string, string>();

  /** Fills these boxes, and lets go of whatever earlier calls held for others. */
  fill(slots: readonly GlyphSlot[], glyphs: ReadonlyMap<string, Glyph>, source?: GlyphSource): void {
    // All are measured before any is filled, so that the browser lays out once.
    const sizes = slots.map(({ element }) => Math.max(element.offsetWidth, element.offsetHeight, 32));
    const stale = this.#stops;
    this.#stops = slots.flatMap(({ hash, element }, index) => {
      const own = glyphs.get(hash);
      const show: Parameters<GlyphSource['watch']>[2] = ({ record, url }) =>
        showGlyph(element, { record: own?.contentDescription ? own : record, url: url ?? this.#urlOf(hash, own) });
      if (source) return [source.watch(hash, Math.ceil(sizes[index]! * devicePixelRatio), show)];
      show({ record: own, url: undefined });
      return [];
    });
    // Only now, or a source could drop an image that is still wanted.
    for (const stop of stale) stop();
    for (const [hash, url] of this.#urls) {
      if (glyphs.has(hash)) continue;
      URL.revokeObjectURL(url);
      this.#urls.delete(hash);
    }
  }

  clear(): void {
    this.fill([], new Map());
  }

  #urlOf(hash: string, glyph: Glyph | undefined): string | undefined {
    const bytes = glyph?.imageContent as Uint8Array<ArrayBuffer> | undefined;
    // The record's own type is not trusted: a blob that claims to be SVG or HTML would run in this origin when opened.
    const type = bytes && !this.#urls.has(hash) && sniffImage(bytes)?.contentType;
    if (type) this.#urls.set(hash, URL.createObjectURL(new Blob([bytes], { type })));
    return this.#urls.get(hash);
  }
}
