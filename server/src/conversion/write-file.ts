// The second half of every export and conversion. It runs in a worker.
import { glyphRecords } from '@glyphsync/protocol/document';
import { type Exported, exportText } from '@glyphsync/protocol/formats';
import { ImageError } from '@glyphsync/protocol/glyph';
import { AttributedText, isGlyphHash } from '@glyphsync/protocol/text';
import * as Y from 'yjs';
import type { Rendition } from '../glyphs/renditions.ts';
import type { StoredBlob } from '../storage/store.ts';
import { carriesState, requireFormat } from './format-names.ts';
import { layoutOf, readDocument } from './opened.ts';
import { coreWarnings } from './read-file.ts';

export interface RenditionHost {
  cached(this: void, key: string): Promise<Rendition | undefined>;
  cache(this: void, key: string, rendition: Rendition): Promise<void>;
}

export interface ExportHost extends RenditionHost {
  /** Nothing in the place of an image that has not arrived. */
  blobs(hashes: string[]): Promise<(StoredBlob | undefined)[]>;
}

export interface Target {
  readonly format: string;
  readonly title?: string;
  /** For the core of a large bundle: the images that will be added to it. */
  readonly imagesApart?: readonly string[];
}

/** A few at a time, so that the server neither holds a document's images all at once nor stops to copy them. */
async function fetchBlobs(hashes: readonly string[], host: ExportHost): Promise<Map<string, Uint8Array>> {
  const AT_ONCE = 8;
  const found = new Map<string, Uint8Array>();
  for (let at = 0; at < hashes.length; at += AT_ONCE) {
    for (const blob of await host.blobs(hashes.slice(at, at + AT_ONCE))) if (blob) found.set(blob.hash, blob.bytes);
  }
  return found;
}

export function pngRenderer(text: AttributedText, host: RenditionHost) {
  return async (hash: string, size: number): Promise<Uint8Array | undefined> => {
    const original = text.glyphs.get(hash)?.imageContent;
    if (!original) return undefined;
    const key = `${hash}/${size}/still`;
    const cached = await host.cached(key);
    if (cached) return cached.bytes;
    const { renderPng } = await import('../glyphs/render.ts');
    try {
      const made = await renderPng(original, size);
      await host.cache(key, made);
      return made.bytes;
    } catch (error) {
      if (error instanceof ImageError) return undefined;
      throw error;
    }
  };
}

export async function exportDocument(doc: Y.Doc, target: Target, host: ExportHost): Promise<Exported> {
  const format = requireFormat(target.format);
  const isWhole = carriesState(format.name);
  const state = isWhole ? Y.encodeStateAsUpdate(doc) : undefined;
  const layout = layoutOf(doc);
  const needsNoText = isWhole && (layout === 'foreign' || (layout === 'stock' && format.name === 'yjs'));
  const { text: records, warnings } = needsNoText
    ? { text: new AttributedText(), warnings: [] }
    : await readDocument(doc);
  // A bundle also keeps the images that undo or an offline peer may bring back.
  const hashes = new Set([...records.glyphs.keys(), ...(isWhole ? glyphRecords(doc).keys() : [])]);
  const blobs = await fetchBlobs(format.name === 'yjs' ? [] : [...hashes].filter(isGlyphHash), host);
  const text = records.withGlyphs(
    new Map([...records.glyphs].map(([hash, record]) => [hash, { ...record, imageContent: blobs.get(hash) }])),
  );
  const source = state && { state, blobs };
  const written = await exportText(text, format, { title: target.title, renderPng: pngRenderer(text, host), source });
  if (target.imagesApart) return { ...written, warnings: coreWarnings(written.warnings, text, target.imagesApart) };
  return { bytes: written.bytes, warnings: [...(isWhole ? [] : warnings), ...written.warnings] };
}
