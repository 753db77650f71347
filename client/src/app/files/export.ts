import { exportText, type Format, FORMATS, type FormatWarning } from '@glyphsync/protocol/formats';
import { readText } from '@glyphsync/protocol/document';
import { foreignWarnings, isForeignDocument } from '@glyphsync/protocol/foreign';
import { isStockDocument, stockWarnings } from '@glyphsync/protocol/stock';
import type { AttributedText } from '@glyphsync/protocol/text';
import { encodeStateAsUpdate } from 'yjs';
import { drawPng } from '../../background/index.ts';
import type { Session } from '../../session/index.ts';
import { RequestError, successful, warningsOf } from '../api.ts';
import { imageOf } from '../glyphs/shown-image.ts';
import { h } from '../ui/element.ts';
import type { MenuItem } from '../ui/menu.ts';
import { showWarnings } from './warnings.ts';

interface Exported {
  readonly file: Blob;
  readonly warnings: readonly FormatWarning[];
}

/** A version on the server, by its id, or one that only this device has. */
export type VersionSource = string | AttributedText;

async function fromServer(session: Session, format: Format, version?: string): Promise<Exported> {
  const query = new URLSearchParams({ format: format.name, ...(version && { version }) });
  const response = await successful(session.request(`/export?${query}`));
  return { file: await response.blob(), warnings: warningsOf(response) };
}

/** From the original or else, as this browser may not decode that, from the image that the page shows. */
async function renderPng({ glyphs }: Session, text: AttributedText, hash: string, size: number): Promise<Uint8Array> {
  return drawPng(text.glyphs.get(hash)!.imageContent!, size).catch(async (error: unknown) => {
    const shown = await imageOf(glyphs, hash, size);
    if (!shown) throw error;
    return drawPng(new Uint8Array(await shown.arrayBuffer()), size);
  });
}

/** A version holds only its glyphs' records. */
async function withOriginals({ glyphs }: Session, version: AttributedText): Promise<AttributedText> {
  const loaded = Array.from(
    version.glyphs,
    async ([hash, record]) => [hash, { ...record, imageContent: await glyphs.load(hash) }] as const,
  );
  return version.withGlyphs(new Map(await Promise.all(loaded)));
}

const reducedImages: FormatWarning = {
  code: 'image-reduced',
  message: 'This device has only smaller copies of some images, so the file holds those. Export again when online.',
};

async function fromDevice(session: Session, format: Format, version?: AttributedText): Promise<Exported> {
  const wanted = version ?? readText(session.doc);
  const source = version ? undefined : { state: encodeStateAsUpdate(session.doc), blobs: new Map() };
  const text = await (version ? withOriginals(session, version) : session.localCopy());
  const { bytes, warnings: lost } = await exportText(text, format, {
    title: session.name,
    renderPng: (hash, size) => renderPng(session, text, hash, size).catch(() => undefined),
    source,
  });
  const warnings = [
    ...(version || ['bundle', 'yjs'].includes(format.name)
      ? []
      : [...stockWarnings(session.doc), ...foreignWarnings(session.doc)]),
    ...(format.name !== 'text' && [...text.glyphs.keys()].some((hash) => !wanted.glyphs.has(hash))
      ? [reducedImages]
      : []),
    ...lost,
  ];
  return { file: new Blob([bytes as Uint8Array<ArrayBuffer>], { type: format.mediaType }), warnings };
}

/** The server has every image, but its copy is what is on the screen only while everything is saved. */
async function exported(session: Session, format: Format, version?: VersionSource): Promise<Exported> {
  if (typeof version === 'string') return fromServer(session, format, version);
  if (version) return fromDevice(session, format, version);
  if (isStockDocument(session.doc) || isForeignDocument(session.doc)) return fromServer(session, format);
  if (session.status.state !== 'saved') return fromDevice(session, format);
  return fromServer(session, format).catch((error: unknown) => {
    // Not found is a document that nobody has typed in yet.
    if (error instanceof RequestError && [0, 404].includes(error.status)) return fromDevice(session, format);
    throw error;
  });
}

async function download(session: Session, format: Format, version?: VersionSource): Promise<void> {
  const { file, warnings } = await exported(session, format, version);
  const href = URL.createObjectURL(file);
  h('a', { href, download: `${session.name}.${format.extensions[0]}` }).click();
  // The browser reads the address after the click returns, and says nothing when it has.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  await showWarnings('Exported, with warnings', warnings);
}

export const exportItems = (session: Session, version?: VersionSource): MenuItem[] =>
  FORMATS.map((format) => ({
    label: format.label,
    hint: `.${format.extensions[0]}`,
    run: () => download(session, format, version),
  }));
