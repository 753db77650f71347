import { type GlyphRecord, type Run, toGlyphRecord } from '@glyphsync/protocol/text';
import type { DocumentInfo, Store, StoredDocument } from '../storage/index.ts';
import { doesNotOpen, openState } from './open.ts';
import type { Progress } from './progress.ts';
import { allDocuments } from './walk.ts';

interface Stored {
  readonly name: string;
  readonly createdAt: string;
  readonly updatedAt: string;
  readonly byteLength: number;
  readonly storedBytes: number;
}

export interface Unreadable extends Stored {
  readonly error: string;
}

export interface DocumentSummary extends Stored {
  readonly imageBytes: number;
  readonly length: number;
  readonly paragraphCount: number;
  readonly runCount: number;
  readonly glyphCount: number;
  readonly versionCount: number;
}

export interface DocumentDetails extends DocumentSummary {
  /** Only those that are styled, as in the `json` format. */
  readonly runs: readonly (Run & { readonly text: string })[];
  readonly glyphs: readonly (GlyphRecord & { hash: string; uses: number; stored: boolean })[];
}

const describeStored = ({ name, createdAt, updatedAt, byteLength, storedBytes }: DocumentInfo): Stored => ({
  name,
  createdAt: new Date(createdAt).toISOString(),
  updatedAt: new Date(updatedAt).toISOString(),
  byteLength,
  storedBytes,
});

async function describe(store: Store, document: StoredDocument): Promise<DocumentDetails> {
  const text = openState(document);
  const links = await store.blobs.list(document.name);
  const storedHashes = new Set(links.map(({ hash }) => hash));
  const runs = text
    .runs()
    .filter(({ attributes }) => Object.keys(attributes).length > 0)
    .map(({ range, attributes }) => ({ range, text: text.string.slice(range[0], range[0] + range[1]), attributes }));
  const uses = new Map<unknown, number>();
  for (const { attributes } of runs) uses.set(attributes.glyph, (uses.get(attributes.glyph) ?? 0) + 1);
  return {
    ...describeStored(document),
    imageBytes: links.reduce((sum, { byteLength }) => sum + byteLength, 0),
    length: text.length,
    paragraphCount: text.paragraphs.length,
    runCount: runs.length,
    glyphCount: text.glyphs.size,
    versionCount: (await store.versions.list(document.name)).length,
    runs,
    glyphs: [...text.glyphs].map(([hash, glyph]) => ({
      hash,
      ...toGlyphRecord(glyph),
      uses: uses.get(hash) ?? 0,
      stored: storedHashes.has(hash),
    })),
  };
}

async function load(store: Store, name: string): Promise<DocumentDetails | undefined> {
  try {
    const document = await store.documents.load(name);
    return document && (await describe(store, document));
  } catch (error) {
    throw new Error(doesNotOpen(name, error).message, { cause: error });
  }
}

export async function inspectDocument(store: Store, name: string): Promise<DocumentDetails> {
  const details = await load(store, name);
  if (!details) throw new Error(`There is no document named "${name}".`);
  return details;
}

export async function listDocuments(store: Store, progress: Progress): Promise<(DocumentSummary | Unreadable)[]> {
  const documents: (DocumentSummary | Unreadable)[] = [];
  for await (const info of allDocuments(store, progress)) {
    try {
      const details = await load(store, info.name);
      if (!details) continue;
      const { runs: _runs, glyphs: _glyphs, ...summary } = details;
      documents.push(summary);
    } catch (error) {
      documents.push({ ...describeStored(info), error: (error as Error).message });
    }
  }
  return documents;
}
