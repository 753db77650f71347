// The first half of every import and conversion. It runs in a worker.
import { type DocumentSource, type FormatWarning, type Imported, importText } from '@glyphsync/protocol/formats';
import { ImageError, type ScalePicture, sniffImage } from '@glyphsync/protocol/glyph';
import type { AttributedText, GlyphRecord } from '@glyphsync/protocol/text';
import type { StoredBlob } from '../storage/store.ts';
import { requireFormat } from './format-names.ts';

export interface SourceFile {
  readonly bytes: Uint8Array;
  /** Without it the content decides, then the file name. */
  readonly format?: string;
  readonly fileName?: string;
  readonly charset?: string;
  /** Set on the core of a large bundle, to the hashes of the images that were taken out of it. */
  readonly imagesApart?: readonly string[];
}

const scalePicture: ScalePicture = async (bytes, size) =>
  (await import('../glyphs/render.ts')).scalePicture(bytes, size);

/** For where a file's Yjs state is used, and not only its text. */
export const withoutLayoutWarnings = (warnings: readonly FormatWarning[]): FormatWarning[] =>
  warnings.filter(({ code }) => code !== 'foreign-content');

/** The warnings about a bundle's core, for which an image is missing only if it does not travel apart either. */
export function coreWarnings(
  warnings: readonly FormatWarning[],
  text: AttributedText,
  imagesApart: Iterable<string>,
): FormatWarning[] {
  const present = new Set(imagesApart);
  const missing = [...text.glyphs].filter(([hash]) => !present.has(hash));
  return [
    ...warnings.filter(({ code }) => code !== 'missing-image'),
    ...missing.map(([hash, { contentDescription }]) => ({
      code: 'missing-image',
      message: `The image file of ${JSON.stringify(contentDescription.slice(0, 80) || hash)} is not at hand.`,
    })),
  ];
}

/** Not through `importText`, since a core is bounded by `documentBytes` and not by the limit on files. */
async function readCore(bytes: Uint8Array, present: Iterable<string>): Promise<Imported> {
  const format = requireFormat('bundle');
  const warnings: FormatWarning[] = [];
  let source: DocumentSource | undefined;
  const text = await format.read(bytes, {
    warn: (warning) => warnings.push(warning),
    keepSource: (kept) => (source = kept),
  });
  return { text, format, source, warnings: coreWarnings(warnings, text, present) };
}

/** `glyphs` are the records of the receiving document, which the file may refer to without carrying them. */
export function readFile(
  { bytes, format, fileName, charset, imagesApart }: SourceFile,
  glyphs?: ReadonlyMap<string, GlyphRecord>,
): Promise<Imported> {
  if (imagesApart) return readCore(bytes, [...imagesApart, ...(glyphs?.keys() ?? [])]);
  return importText(bytes, {
    format: format === undefined ? undefined : requireFormat(format),
    fileName,
    charset,
    glyphs,
    scalePicture,
  });
}

/** Holds a file's images to the standard of an upload. One that fails stays in the text as its description. */
export async function checkImages(
  { text, source }: Imported,
  missing: (hashes: string[]) => Promise<string[]>,
): Promise<{ blobs: StoredBlob[]; bringsNew: boolean; warnings: FormatWarning[] }> {
  const images = new Map(source?.blobs);
  for (const [hash, { imageContent }] of text.glyphs) if (imageContent) images.set(hash, imageContent);
  const unchecked = images.size > 0 ? await missing([...images.keys()]) : [];
  const warnings: FormatWarning[] = [];
  for (const hash of unchecked) {
    const { verifyImage } = await import('../glyphs/render.ts');
    try {
      await verifyImage(images.get(hash)!);
    } catch (error) {
      if (!(error instanceof ImageError)) throw error;
      images.delete(hash);
      const name = JSON.stringify(text.glyphs.get(hash)?.contentDescription.slice(0, 80) || hash);
      warnings.push({ code: error.code, message: `The image ${name} was not stored. ${error.message}` });
    }
  }
  const blobs = [...images].map(([hash, bytes]) => ({ hash, bytes, contentType: sniffImage(bytes)!.contentType }));
  return { blobs, bringsNew: unchecked.length > warnings.length, warnings };
}
