// Works out the update that an edit amounts to. Nothing is stored here.
import { createHash } from 'node:crypto';
import {
  allowSettling,
  appendText,
  applyEdits,
  glyphRecords,
  replaceText,
  setGlyphRecord,
} from '@glyphsync/protocol/document';
import { foreignWarnings } from '@glyphsync/protocol/foreign';
import { FormatError, formatNamed, type FormatWarning, type Imported, withoutNodes } from '@glyphsync/protocol/formats';
import {
  type AttributedText,
  type GlyphRecord,
  holdsNodes,
  isGlyphHash,
  toGlyphRecord,
} from '@glyphsync/protocol/text';
import { isWaitingForUpdates } from '@glyphsync/protocol/yjs-internals';
import * as Y from 'yjs';
import { ApiError } from '../errors.ts';
import { checkUpdate } from '../log/updates.ts';
import type { StoredBlob, StoredState } from '../storage/store.ts';
import { differences } from './differences.ts';
import { carriesState } from './format-names.ts';
import { foreignError, layoutOf, open, ownText, requireOwnLayout, updateOf } from './opened.ts';
import { newTextOf, planPatch } from './patch.ts';
import { checkImages, readFile, type SourceFile, withoutLayoutWarnings } from './read-file.ts';
import { restore } from './restore.ts';
import { editError, type TextEdit } from './text-edit.ts';
import { exportDocument, type ExportHost } from './write-file.ts';

export interface EditHost extends ExportHost {
  missing(this: void, hashes: string[]): Promise<string[]>;
}

/** The state of which a file is an edited export. */
export interface Base {
  readonly revision: string;
  readonly state: StoredState;
}

type FileEdit = { readonly mode: 'replace' | 'append'; readonly file: SourceFile; readonly base?: Base };

export type Edit =
  | FileEdit
  | { readonly mode: 'patch'; readonly edits: readonly TextEdit[] }
  | { readonly mode: 'restore'; readonly version: StoredState };

export interface PlannedEdit {
  /** Absent if the document already is as wanted. */
  readonly update: Uint8Array | undefined;
  /** The document's size with the update, if it had to be measured. */
  readonly byteLength?: number;
  readonly blobs: readonly StoredBlob[];
  readonly warnings: readonly FormatWarning[];
  readonly format?: string;
}

function glyphsOf(doc: Y.Doc): Map<string, GlyphRecord> {
  const records = [...glyphRecords(doc)].filter(([hash]) => isGlyphHash(hash));
  return new Map(records.map(([hash, record]) => [hash, toGlyphRecord(record)]));
}

function addGlyphs(doc: Y.Doc, { glyphs }: AttributedText): void {
  for (const [hash, glyph] of glyphs) if (!glyphRecords(doc).has(hash)) setGlyphRecord(doc, hash, glyph);
}

/** We did not make this update, so it is held to what a socket's must be. Returns what was new in it. */
function merge(doc: Y.Doc, update: Uint8Array, format: string): Uint8Array | undefined {
  let news: Uint8Array | undefined;
  try {
    checkUpdate(update);
    doc.once('update', (made: Uint8Array) => (news = made));
    Y.applyUpdate(doc, update);
  } catch (error) {
    throw new FormatError(format, 'malformed', (error as Error).message);
  }
  if (!isWaitingForUpdates(doc)) return news;
  if (format === 'bundle')
    throw new FormatError(format, 'malformed', 'its Yjs state refers to edits that it does not hold');
  throw new ApiError(
    'missing-updates',
    'The update follows edits that the document does not have. Send those too, or the whole state.',
  );
}

/** Made as a client would make them that had synced at `base`, so that they merge with all that has happened since. */
async function editFromBase(
  doc: Y.Doc,
  base: Base,
  file: SourceFile,
  imported: Imported,
  host: EditHost,
): Promise<Uint8Array | undefined> {
  const { text, format } = imported;
  // The same request twice is the same writer, and is applied once.
  const writer = createHash('sha256').update(base.revision).update(file.bytes).digest().readUInt32BE();
  if (doc.store.clients.has(writer)) return undefined;
  const fork = open(base.state);
  fork.clientID = writer;
  const hasImages = [...text.glyphs.values()].some(({ imageContent }) => imageContent);
  const exportHost = hasImages ? host : { cached: host.cached, cache: host.cache, blobs: async () => [] };
  const { bytes } = await exportDocument(open(base.state), { format: format.name }, exportHost);
  const seen = await readFile({ bytes, format: format.name }, glyphsOf(doc));
  const update = updateOf(fork, () => {
    const edits = differences(ownText(fork), seen.text, text);
    const inserted = new Set(edits.map((edit) => edit.type === 'insert' && edit.attributes?.glyph));
    for (const [hash, glyph] of text.glyphs)
      if (inserted.has(hash) && !glyphRecords(fork).has(hash)) setGlyphRecord(fork, hash, glyph);
    applyEdits(fork, edits);
  });
  if (!update) return undefined;
  // The fork hears of the rest as that client would, and so sends its deletions after text that has moved.
  allowSettling(fork, true);
  Y.applyUpdate(fork, Y.encodeStateAsUpdate(doc, Y.encodeStateVector(fork)));
  return merge(doc, Y.encodeStateAsUpdate(fork, Y.encodeStateVector(doc)), format.name);
}

type Planned = Omit<PlannedEdit, 'byteLength'>;

async function planFile(doc: Y.Doc, isNew: boolean, { mode, file, base }: FileEdit, host: EditHost): Promise<Planned> {
  const imported = await readFile(file, glyphsOf(doc));
  const { text, source, format } = imported;
  if (base && (carriesState(format.name) || !formatNamed(format.name))) {
    throw new ApiError('bad-request', `A file in the format ${format.name} cannot name a base.`);
  }
  const images = await checkImages(imported, host.missing);
  const planned = (update: Uint8Array | undefined, warnings: readonly FormatWarning[]): Planned => ({
    update,
    blobs: update || images.bringsNew ? images.blobs : [],
    warnings: [...warnings, ...images.warnings],
    format: format.name,
  });
  const ofState = withoutLayoutWarnings(imported.warnings).filter(({ code }) => code !== 'missing-updates');
  // A bundle keeps its Yjs identity in a new document, so that peers of the original still merge with it.
  if (source && (isNew || format.name === 'yjs')) return planned(merge(doc, source.state, format.name), ofState);

  const theirs = source && open({ updates: [source.state] });
  const layout = theirs ? layoutOf(theirs) : 'own';
  const isBlank = doc.store.clients.size === 0;
  if (theirs && mode === 'replace' && layout !== 'own' && (isBlank || layout === layoutOf(doc))) {
    const updates = [merge(doc, source.state, format.name), updateOf(doc, () => restore(doc, theirs))].filter(
      (update) => update !== undefined,
    );
    return planned(updates.length > 0 ? Y.mergeUpdates(updates) : undefined, ofState);
  }
  const unreached = requireOwnLayout(doc);
  if (layout === 'foreign') throw foreignError(theirs!, 'Unlike the document, the bundle');
  const warnings = [...ofState, ...(theirs ? foreignWarnings(theirs).map(notWritten) : []), ...unreached];
  if (layout === 'stock') warnings.push(CONVERTED);
  if (base) return planned(await editFromBase(doc, base, file, imported, host), warnings);
  const own = mode === 'append' || imported.format.holdsNodes ? undefined : ownText(doc);
  if (own?.paragraphs.some(holdsNodes)) return planned(replaceAroundNodes(doc, own, text), warnings);
  return planned(
    updateOf(doc, () => (mode === 'append' ? appendText : replaceText)(doc, text)),
    warnings,
  );
}

/** For a format that cannot hold an app's nodes: those in the parts that the file does not change stay. */
function replaceAroundNodes(doc: Y.Doc, own: AttributedText, text: AttributedText): Uint8Array | undefined {
  return updateOf(doc, () => {
    for (const [hash, glyph] of text.glyphs)
      if (glyph.imageContent || !glyphRecords(doc).has(hash)) setGlyphRecord(doc, hash, glyph);
    applyEdits(doc, differences(own, withoutNodes(own), text));
  });
}

const CONVERTED = {
  code: 'layout-converted',
  message: "The bundle is of @lexical/yjs. Its text was written in this document's own layout.",
};
const notWritten = ({ code }: FormatWarning): FormatWarning => ({
  code,
  message: "Only the bundle's text was written. What another app keeps in it is restored only under a new name.",
});

async function planEdits(doc: Y.Doc, edits: readonly TextEdit[], host: EditHost): Promise<Planned> {
  const warnings = requireOwnLayout(doc);
  const blobs: StoredBlob[] = [];
  const formatted: (AttributedText | undefined)[] = [];
  for (const [index, edit] of edits.entries()) {
    if (edit.format === undefined || newTextOf(edit) === '') continue;
    const file = { bytes: new TextEncoder().encode(newTextOf(edit)), format: edit.format, charset: 'utf-8' };
    const imported = await readFile(file, glyphsOf(doc)).catch((error: unknown) => {
      throw error instanceof FormatError
        ? editError(error.code, index, edit, `has text that is not valid. ${error.message}`)
        : error;
    });
    const images = await checkImages(imported, host.missing);
    formatted[index] = imported.text;
    blobs.push(...images.blobs.filter(({ hash }) => !blobs.some((blob) => blob.hash === hash)));
    warnings.push(...imported.warnings, ...images.warnings);
  }
  const update = updateOf(doc, () => {
    const planned = planPatch(ownText(doc), edits, formatted);
    for (const text of formatted) if (text) addGlyphs(doc, text);
    applyEdits(doc, planned);
  });
  return { update, blobs, warnings };
}

export async function planEdit(
  { state, edit, spareBytes }: { state?: StoredState; edit: Edit; spareBytes: number },
  host: EditHost,
): Promise<PlannedEdit> {
  const doc = open(state);
  const planned =
    edit.mode === 'restore'
      ? { update: updateOf(doc, () => restore(doc, open(edit.version))), blobs: [], warnings: [] }
      : await (edit.mode === 'patch' ? planEdits(doc, edit.edits, host) : planFile(doc, !state, edit, host));
  if (state && (planned.update?.length ?? 0) <= spareBytes) return planned;
  const after = Y.encodeStateAsUpdate(doc);
  return { ...planned, update: planned.update ?? (state ? undefined : after), byteLength: after.length };
}
