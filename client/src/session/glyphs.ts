import { glyphRecords, setGlyphRecord } from '@glyphsync/protocol/document';
import { createGlyph, type GlyphDetails } from '@glyphsync/protocol/glyph';
import { type Glyph, type GlyphRecord, isGlyphHash, toGlyphRecord } from '@glyphsync/protocol/text';
import type * as Y from 'yjs';
import { Backoff } from './backoff.ts';
import type { GlyphImage, GlyphStore } from './glyph-store.ts';
import { type ImageSource, isLargeEnough, renditionSize } from './image-source.ts';
import type { SizedImage } from './local-images.ts';
import type { StoredImage } from './local-store.ts';

/** One hash that somebody has watched. */
interface Entry {
  readonly hash: string;
  readonly watchers: Set<(image: GlyphImage) => void>;
  wanted: number;
  shown?: { readonly url: string; readonly size: number };
  isLooking: boolean;
  /** Something happened during the look that may change its result. */
  lookAgain: boolean;
}

/** A session's `GlyphStore`. */
export class Glyphs implements GlyphStore {
  readonly #doc: Y.Doc;
  readonly #source: ImageSource;
  readonly #queueUpload: (hash: string, image: StoredImage) => void;
  readonly #entries = new Map<string, Entry>();
  readonly #addresses: string[] = [];
  readonly #failed = new Set<Entry>();
  readonly #backoff = new Backoff();
  #isConnected = false;
  #destroyed = false;

  /** `queueUpload` throws if the document cannot be edited. */
  constructor(doc: Y.Doc, source: ImageSource, queueUpload: (hash: string, image: StoredImage) => void) {
    this.#doc = doc;
    this.#source = source;
    this.#queueUpload = queueUpload;
    glyphRecords(doc).observe(({ keysChanged }) => {
      for (const hash of keysChanged as Set<string>) this.#notify(this.#entries.get(hash));
    });
  }

  async add(bytes: Uint8Array, details: GlyphDetails = {}): Promise<string> {
    // A copy: the caller may reuse its buffer, and IndexedDB would store all of a buffer that this is a view of.
    const own = new Uint8Array(bytes);
    const { hash, glyph } = createGlyph(own, details);
    // Adding an image again must not undo the description or shortcode that it was given.
    const known = this.#record(hash);
    const record = toGlyphRecord({
      ...glyph,
      contentDescription: details.contentDescription || known?.contentDescription || glyph.contentDescription,
      contentIdentifier: details.contentIdentifier || known?.contentIdentifier || glyph.contentIdentifier,
      shortcode: details.shortcode ?? known?.shortcode,
    });
    this.#queueUpload(hash, { bytes: own, contentType: record.contentType });
    setGlyphRecord(this.#doc, hash, record);
    this.arrived(hash);
    return hash;
  }

  watch(hash: string, size: number, listener: (image: GlyphImage) => void): () => void {
    const entry = this.#entries.get(hash) ?? {
      hash,
      watchers: new Set(),
      wanted: 0,
      isLooking: false,
      lookAgain: false,
    };
    this.#entries.set(hash, entry);
    // Its own function, so that one listener may watch twice.
    const watcher = (image: GlyphImage): void => listener(image);
    const isNews = entry.watchers.size === 0 || renditionSize(size) > entry.wanted;
    entry.watchers.add(watcher);
    entry.wanted = Math.max(entry.wanted, renditionSize(size));
    watcher(this.#imageOf(entry));
    if (isNews && !entry.isLooking) void this.#look(entry);
    return () => void entry.watchers.delete(watcher);
  }

  peek(hash: string): Glyph | undefined {
    const record = this.#record(hash);
    const imageContent = this.#source.originals.get(hash);
    return record && imageContent ? { ...record, imageContent } : record;
  }

  async load(hash: string): Promise<Uint8Array | undefined> {
    return isGlyphHash(hash) ? this.#source.original(hash).catch(() => undefined) : undefined;
  }

  /** The bytes may now be had where they could not before. */
  arrived(hash: string): void {
    const entry = this.#entries.get(hash);
    if (entry) void this.#look(entry);
  }

  /** Bytes may have reached the server while no link was there to say so. */
  connect(): void {
    this.#isConnected = true;
    for (const entry of this.#entries.values()) void this.#look(entry);
  }

  disconnect(): void {
    this.#isConnected = false;
    this.#failed.clear();
    this.#backoff.reset();
  }

  destroy(): void {
    this.#destroyed = true;
    this.disconnect();
    this.#entries.clear();
    for (const url of this.#addresses) URL.revokeObjectURL(url);
  }

  #record(hash: string): GlyphRecord | undefined {
    const stored: unknown = glyphRecords(this.#doc).get(hash);
    return stored === undefined ? undefined : toGlyphRecord(stored);
  }

  #imageOf({ hash, shown }: Entry): GlyphImage {
    return { record: this.#record(hash), url: shown?.url };
  }

  #notify(entry: Entry | undefined): void {
    entry?.watchers.forEach((watcher) => watcher(this.#imageOf(entry)));
  }

  #isWanted({ hash, watchers, shown, wanted }: Entry): boolean {
    return !this.#destroyed && isGlyphHash(hash) && watchers.size > 0 && !(shown && isLargeEnough(shown, wanted));
  }

  async #look(entry: Entry): Promise<void> {
    entry.lookAgain = entry.isLooking;
    if (entry.isLooking || !this.#isWanted(entry)) return;
    entry.isLooking = true;
    let wanted = entry.wanted;
    try {
      this.#show(entry, await this.#source.nearby(entry.hash, wanted));
      wanted = entry.wanted;
      if (this.#isWanted(entry))
        this.#show(entry, await this.#source.remote(entry.hash, wanted, this.#record(entry.hash)));
    } catch {
      this.#retryLater(entry);
    }
    entry.isLooking = false;
    if (entry.lookAgain || entry.wanted > wanted) void this.#look(entry);
  }

  #retryLater(entry: Entry): void {
    if (!this.#isConnected) return;
    if (this.#failed.size === 0) {
      this.#backoff.schedule(() => {
        const failed = [...this.#failed];
        this.#failed.clear();
        for (const each of failed) void this.#look(each);
      });
    }
    this.#failed.add(entry);
  }

  #show(entry: Entry, image: SizedImage | undefined): void {
    if (!image || this.#destroyed || (entry.shown && image.size === entry.shown.size)) return;
    const url = URL.createObjectURL(new Blob([image.bytes as Uint8Array<ArrayBuffer>], { type: image.contentType }));
    // An earlier, smaller one may still be loading in an <img>, so addresses are released only at the end.
    this.#addresses.push(url);
    entry.shown = { url, size: image.size };
    this.#notify(entry);
  }
}
