import type { GlyphStore } from '../../session/glyph-store.ts';

const PATIENCE_MS = 10_000;

/** A glyph as an image that this browser can decode. Nothing if its bytes are not to be had. */
export async function imageOf(glyphs: GlyphStore, hash: string, size: number): Promise<Blob | undefined> {
  if (!(await glyphs.load(hash))) return undefined;
  let stopWatching: (() => void) | undefined;
  const address = await new Promise<string | undefined>((resolve) => {
    stopWatching = glyphs.watch(hash, size, ({ url }) => url && resolve(url));
    // The store waits for ever for an image that only the server can decode.
    setTimeout(resolve, PATIENCE_MS, undefined);
  });
  try {
    return address === undefined ? undefined : await (await fetch(address)).blob();
  } finally {
    stopWatching?.();
  }
}
