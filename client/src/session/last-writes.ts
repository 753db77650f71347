// A page that is closing gets no more turns, so an IndexedDB transaction that it has begun never commits. What is still
// on its way is put in localStorage, which is written at once, and the next page to open the store moves it to the log.
import { fromBase64, toBase64 } from 'lib0/buffer';
import { uuidv4 } from 'lib0/random';

export interface LastWrites {
  readonly name: string;
  /** Absent if the document had no record yet. */
  readonly copyId: string | undefined;
  readonly generation: number | undefined;
  readonly loaded: boolean;
  readonly updates: readonly Uint8Array[];
  readonly images: readonly { readonly hash: string; readonly bytes: Uint8Array; readonly contentType: string }[];
}

const prefixOf = (storeId: string): string => `glyphsync.v1.last-writes ${storeId} `;

/** A browser may refuse localStorage, or have no room in it. */
function tried<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

const encode = (writes: LastWrites): string =>
  JSON.stringify(writes, (_name, value) => (value instanceof Uint8Array ? { base64: toBase64(value) } : value));

const decode = (json: string): LastWrites =>
  JSON.parse(json, (_name, value) => (typeof value?.base64 === 'string' ? fromBase64(value.base64) : value));

/** What pages have left, each with the function that forgets it. */
export function leftWrites(storeId: string): [LastWrites, () => void][] {
  const keys = tried(() => Object.keys(localStorage).filter((key) => key.startsWith(prefixOf(storeId)))) ?? [];
  return keys.flatMap((key): [LastWrites, () => void][] => {
    const json = localStorage.getItem(key);
    const writes = json && tried(() => decode(json));
    // A page that was only hidden may have written more since.
    return writes ? [[writes, () => localStorage.getItem(key) === json && localStorage.removeItem(key)]] : [];
  });
}

/** Keeps one document's unwritten work whenever the page is hidden or left. A phone ends hidden pages without notice. */
export class LastWritesKeeper {
  readonly #key: string;
  readonly #unwritten: () => LastWrites | undefined;
  readonly #listening = new AbortController();
  #hasLeft = false;
  #isKept = false;

  constructor(storeId: string, unwritten: () => LastWrites | undefined) {
    this.#key = prefixOf(storeId) + String(uuidv4());
    this.#unwritten = unwritten;
    if (typeof document === 'undefined') return;
    const { signal } = this.#listening;
    document.addEventListener('visibilitychange', () => document.hidden && this.#keep(), { signal });
    addEventListener('pagehide', () => ((this.#hasLeft = true), this.#keep()), { signal });
    addEventListener('pageshow', () => (this.#hasLeft = false), { signal });
  }

  /** An app may still edit in its own `pagehide` listener. */
  edited(): void {
    if (this.#hasLeft) this.#keep();
  }

  /** Everything is in the database. */
  release(): void {
    if (this.#isKept) tried(() => localStorage.removeItem(this.#key));
    this.#isKept = false;
  }

  stop(): void {
    this.#listening.abort();
  }

  #keep(): void {
    const writes = this.#unwritten();
    if (!writes) return;
    const write = (kept: LastWrites): true => (localStorage.setItem(this.#key, encode(kept)), true);
    // If the images do not fit, the text may.
    this.#isKept = tried(() => write(writes)) ?? tried(() => write({ ...writes, images: [] })) ?? this.#isKept;
  }
}
