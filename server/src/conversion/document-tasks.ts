import { readTitle } from '@glyphsync/protocol/document';
import { type Exported, exportText } from '@glyphsync/protocol/formats';
import { titleOf, type TitlePart } from '@glyphsync/protocol/text';
import type { StoredState } from '../storage/store.ts';
import { carriesState, requireFormat } from './format-names.ts';
import { layoutOf, open, readDocument } from './opened.ts';
import { planEdit } from './plan-edit.ts';
import { readFile, type SourceFile, withoutLayoutWarnings } from './read-file.ts';
import { versionState } from './version-state.ts';
import { exportDocument, type ExportHost, pngRenderer, type RenditionHost, type Target } from './write-file.ts';

async function convert({ file, target }: { file: SourceFile; target: Target }, host: RenditionHost): Promise<Exported> {
  const format = requireFormat(target.format);
  const { text, source, warnings, ...read } = await readFile(file);
  const doc =
    source &&
    (read.format.name === 'yjs' || withoutLayoutWarnings(warnings).length < warnings.length) &&
    open({ updates: [source.state] });
  if (doc && layoutOf(doc) !== 'own') {
    const blobs = async (hashes: string[]) =>
      hashes.map((hash) => source.blobs.get(hash) && { hash, contentType: '', bytes: source.blobs.get(hash)! });
    const written = await exportDocument(doc, target, { cached: host.cached, cache: host.cache, blobs });
    return { ...written, warnings: [...withoutLayoutWarnings(warnings), ...written.warnings] };
  }
  const written = await exportText(text, format, { title: target.title, source, renderPng: pngRenderer(text, host) });
  return {
    ...written,
    warnings: [...(carriesState(format.name) ? withoutLayoutWarnings(warnings) : warnings), ...written.warnings],
  };
}

async function exportState(
  { state, target }: { state: StoredState; target: Target },
  host: ExportHost,
): Promise<Exported & { isEditable: boolean }> {
  const doc = open(state);
  return { ...(await exportDocument(doc, target, host)), isEditable: layoutOf(doc) === 'own' };
}

async function title(state: StoredState): Promise<TitlePart[]> {
  const doc = open(state);
  const layout = layoutOf(doc);
  return layout === 'own' ? readTitle(doc) : layout === 'stock' ? titleOf((await readDocument(doc)).text) : [];
}

export const tasks = { convert, exportState, planEdit, snapshot: versionState, title };
