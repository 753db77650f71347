// Every task opens a throwaway copy of the stored bytes, so none can disturb a room.
import { appendText, createDoc, glyphRecords, readText, readTitle, replaceText } from '@glyphsync/protocol/document';
import { type Exported, exportText, FormatError, type FormatWarning } from '@glyphsync/protocol/formats';
import { ImageError } from '@glyphsync/protocol/glyph';
import { type AttributedText, isGlyphHash, titleOf, type TitlePart, toGlyphRecord } from '@glyphsync/protocol/text';
import * as Y from 'yjs';
import type { Rendition } from '../glyphs/renditions.ts';
import { versionState } from './version-state.ts';
import { ApiError } from '../errors.ts';
import { isStockDocument, readStockText, stockWarnings } from '../stock/index.ts';
import type { StoredBlob, StoredState } from '../storage/store.ts';
import { applyStored } from '../storage/stored-state.ts';
import { checkUpdate } from '../log/updates.ts';
import { requireFormat } from './format-names.ts';
import { checkImages, coreWarnings, readFile, type SourceFile } from './read-file.ts';

export interface RenditionHost {
  cached(key: string): Promise<Rendition | undefined>;
  cache(key: string, rendition: Rendition): Promise<void>;
}

export interface ExportHost extends RenditionHost {
  /** Nothing in the place of an image that has not arrived. */
  blobs(hashes: string[]): Promise<(StoredBlob | undefined)[]>;
}

export interface EditHost {
  missing(hashes: string[]): Promise<string[]>;
}

export interface Target {
  readonly format: string;
  readonly title?: string;
  /** For the core of a large bundle: the images that will be added to it. */
  readonly imagesApart?: readonly string[];
}

export type Edit =
  | { readonly mode: 'replace' | 'append'; readonly file: SourceFile }
  | { readonly mode: 'restore'; readonly version: StoredState };

export interface PlannedEdit {
  /** Absent if the document already is as wanted. */
  readonly update: Uint8Array | undefined;
  /** The document's size with the update. */
  readonly byteLength: number;
  readonly blobs: readonly StoredBlob[];
  readonly warnings: readonly FormatWarning[];
  readonly format?: string;
}

const open = (state?: StoredState): Y.Doc => applyStored(createDoc(), state ?? { updates: [] });

/** A few at a time, so that the server neither holds a document's images all at once nor stops to copy them. */
async function fetchBlobs(hashes: readonly string[], host: ExportHost): Promise<Map<string, Uint8Array>> {
  const AT_ONCE = 8;
  const found = new Map<string, Uint8Array>();
  for (let at = 0; at < hashes.length; at += AT_ONCE) {
    for (const blob of await host.blobs(hashes.slice(at, at + AT_ONCE))) if (blob) found.set(blob.hash, blob.bytes);
  }
  return found;
}

function pngRenderer(text: AttributedText, host: RenditionHost) {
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

async function convert({ file, target }: { file: SourceFile; target: Target }, host: RenditionHost): Promise<Exported> {
  const format = requireFormat(target.format);
  const { text, source, warnings } = await readFile(file);
  const written = await exportText(text, format, { title: target.title, source, renderPng: pngRenderer(text, host) });
  return { bytes: written.bytes, warnings: [...warnings, ...written.warnings] };
}

async function exportState(
  { state, target }: { state: StoredState; target: Target },
  host: ExportHost,
): Promise<Exported> {
  const format = requireFormat(target.format);
  const doc = open(state);
  const warnings: FormatWarning[] = [];
  const isStock = isStockDocument(doc);
  const records = isStock ? await readStockText(doc, (warning) => warnings.push(warning)) : readText(doc);
  if (!isStock) warnings.push(...stockWarnings(doc));
  // A bundle also keeps the images that undo or an offline peer may bring back.
  const isWhole = format.name === 'bundle';
  const hashes = new Set([...records.glyphs.keys(), ...(isWhole ? glyphRecords(doc).keys() : [])]);
  const blobs = await fetchBlobs([...hashes].filter(isGlyphHash), host);
  const text = records.withGlyphs(
    new Map([...records.glyphs].map(([hash, record]) => [hash, { ...record, imageContent: blobs.get(hash) }])),
  );
  const written = await exportText(text, format, {
    title: target.title,
    renderPng: pngRenderer(text, host),
    source: isWhole ? { state: Y.encodeStateAsUpdate(doc), blobs } : undefined,
  });
  if (target.imagesApart) return { ...written, warnings: coreWarnings(written.warnings, text, target.imagesApart) };
  return { bytes: written.bytes, warnings: [...(isWhole ? [] : warnings), ...written.warnings] };
}

async function title(state: StoredState): Promise<TitlePart[]> {
  const doc = open(state);
  return isStockDocument(doc) ? titleOf(await readStockText(doc, () => {})) : readTitle(doc);
}

function refuseStock(doc: Y.Doc): Y.Doc {
  if (!isStockDocument(doc)) return doc;
  throw new ApiError(
    'stock-document',
    'This document is in the layout of the stock @lexical/yjs binding, which only its own editors can change. ' +
      'Export it and import it under a new name to convert it.',
  );
}

function updateOf(doc: Y.Doc, change: () => void): Uint8Array | undefined {
  let made: Uint8Array | undefined;
  doc.on('update', (update: Uint8Array) => (made = update));
  doc.transact(change);
  return made;
}

/** A bundle's state is the one update that we did not make, so it is held to what a socket's must be. */
function adopt(doc: Y.Doc, state: Uint8Array): Uint8Array {
  try {
    checkUpdate(state);
    Y.applyUpdate(doc, state);
  } catch (error) {
    throw new FormatError('bundle', 'malformed', (error as Error).message);
  }
  if (doc.store.pendingStructs || doc.store.pendingDs) {
    throw new FormatError('bundle', 'malformed', 'its Yjs state refers to edits that it does not hold');
  }
  return Y.encodeStateAsUpdate(doc);
}

async function planEdit({ state, edit }: { state?: StoredState; edit: Edit }, host: EditHost): Promise<PlannedEdit> {
  const doc = refuseStock(open(state));
  if (edit.mode === 'restore') {
    const text = readText(refuseStock(open(edit.version)));
    const update = updateOf(doc, () => replaceText(doc, text));
    return { update, byteLength: Y.encodeStateAsUpdate(doc).length, blobs: [], warnings: [] };
  }
  const records = [...glyphRecords(doc)].filter(([hash]) => isGlyphHash(hash));
  const imported = await readFile(edit.file, new Map(records.map(([hash, record]) => [hash, toGlyphRecord(record)])));
  const images = await checkImages(imported, (hashes) => host.missing(hashes));
  const write = edit.mode === 'append' ? appendText : replaceText;
  // A bundle keeps its Yjs identity in a new document, so that peers of the original still merge with it.
  const whole = state ? undefined : imported.source?.state;
  const update = whole ? adopt(doc, whole) : updateOf(doc, () => write(doc, imported.text));
  const after = Y.encodeStateAsUpdate(doc);
  return {
    update: update ?? (state ? undefined : after),
    byteLength: after.length,
    blobs: update || images.bringsNew ? images.blobs : [],
    warnings: [...imported.warnings, ...images.warnings],
    format: imported.format.name,
  };
}

export const tasks = { convert, exportState, planEdit, snapshot: versionState, title };
