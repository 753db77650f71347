// The glyphs on offer: the ones used lately on this device, the ones in this document, and the starters.
import { glyphRecords, readText } from '@glyphsync/protocol/document';
import { glyphOf, type GlyphRecord, pictureSize, toGlyphRecord } from '@glyphsync/protocol/text';
import type { GlyphStore } from '../../session/glyph-store.ts';
import type { Session } from '../../session/index.ts';
import { successful } from '../api.ts';
import { h } from '../ui/element.ts';
import { keepRecent, type RecentGlyph, recentGlyphs } from './recent.ts';
import { imageOf } from './shown-image.ts';
import { STARTERS } from './starters.ts';

const THUMBNAIL_PIXELS = 128;

export interface Choice {
  readonly description: string;
  readonly shortcode: string | undefined;
  /** Shows the image until `signal` aborts. */
  show(image: HTMLImageElement, signal: AbortSignal): void;
  /** Enters the glyph in the document's blob map if it is not there, and resolves to its hash. */
  add(): Promise<string>;
}

export type Library = Readonly<Record<'Recent' | 'In this document' | 'Starters', readonly Choice[]>>;

const named = ({ contentDescription, shortcode }: Partial<GlyphRecord>): Pick<Choice, 'description' | 'shortcode'> => ({
  description: contentDescription || 'image',
  shortcode,
});

export function documentChoice(glyphs: GlyphStore, hash: string, record: GlyphRecord): Choice {
  return {
    ...named(record),
    show(image, signal) {
      const stop = glyphs.watch(hash, THUMBNAIL_PIXELS, ({ url }) => url && image.setAttribute('src', url));
      signal.addEventListener('abort', stop);
    },
    add: () => Promise.resolve(hash),
  };
}

function recentChoice({ glyphs }: Session, { hash, record, bytes, preview }: RecentGlyph): Choice {
  // This document's own description of the image stands.
  const current = glyphs.peek(hash) ?? record;
  return {
    ...named(current),
    show(image, signal) {
      image.src = URL.createObjectURL(preview);
      signal.addEventListener('abort', () => URL.revokeObjectURL(image.src));
    },
    add: () => glyphs.add(bytes, toGlyphRecord(current)),
  };
}

function starterChoice({ glyphs }: Session, { address, ...details }: (typeof STARTERS)[number]): Choice {
  return {
    ...named(details),
    show: (image) => (image.src = address),
    add: async () => glyphs.add(new Uint8Array(await (await successful(fetch(address))).arrayBuffer()), details),
  };
}

/** Those in the text, and those that have a shortcode. Pictures share the blob map, but are not glyphs. */
function documentChoices({ doc, glyphs }: Session): Choice[] {
  const inText = new Set<string | undefined>();
  for (const { spans } of readText(doc).paragraphs) {
    for (const span of spans) if (!pictureSize(span.attributes)) inText.add(glyphOf(span));
  }
  return [...glyphRecords(doc).entries()]
    .map(([hash, stored]) => ({ hash, record: toGlyphRecord(stored) }))
    .filter(({ hash, record }) => record.shortcode || inText.has(hash))
    .map(({ hash, record }) => documentChoice(glyphs, hash, record));
}

export async function loadLibrary(session: Session): Promise<Library> {
  return {
    Recent: (await recentGlyphs()).map((recent) => recentChoice(session, recent)),
    'In this document': documentChoices(session),
    Starters: STARTERS.map((starter) => starterChoice(session, starter)),
  };
}

/** The glyphs whose shortcode or description has every word of the query, each once, closest shortcodes first. */
export function searchLibrary(library: Library, query: string): Choice[] {
  const wanted = query.toLowerCase().replaceAll(':', '').trim();
  const words = wanted.split(/[\s_-]+/);
  const found = new Map<string, Choice>();
  for (const choice of [...library['In this document'], ...library.Recent, ...library.Starters]) {
    const text = `${choice.shortcode ?? ''} ${choice.description}`.toLowerCase();
    if (!found.has(text) && words.every((word) => text.includes(word))) found.set(text, choice);
  }
  const rank = ({ shortcode = '' }: Choice): number =>
    Number(shortcode.toLowerCase() === wanted) + Number(shortcode.toLowerCase().startsWith(wanted));
  return [...found.values()].sort((a, b) => rank(b) - rank(a));
}

export function thumbnail(choice: Choice, signal: AbortSignal): HTMLImageElement {
  const image = h('img', { className: 'thumbnail', alt: '', draggable: false });
  choice.show(image, signal);
  return image;
}

async function keepAsRecent(glyphs: GlyphStore, hash: string): Promise<void> {
  const preview = await imageOf(glyphs, hash, THUMBNAIL_PIXELS);
  const bytes = await glyphs.load(hash);
  if (!preview || !bytes) return;
  await keepRecent({ hash, record: toGlyphRecord(glyphs.peek(hash)), bytes, preview, usedAt: Date.now() });
}

/** Makes a choice ready to insert, and resolves to its hash. */
export async function take({ glyphs }: Session, choice: Choice): Promise<string> {
  const hash = await choice.add();
  keepAsRecent(glyphs, hash).catch(console.warn);
  return hash;
}
