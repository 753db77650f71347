export const BUNDLE_VERSION = 1;

/** `{"version": 1}`. It comes first, so that even a bundle that is cut off is known for one. */
export const MANIFEST = 'glyphsync.json';
/** A Yjs update, in the first encoding, that holds the whole document. */
export const STATE = 'state.yjs';
/** Only for a stock Lexical binding's document, whose layout only the server reads: its text, in the `json` format. */
export const READING = 'text.json';
/** Each original image, named by its hash. */
export const BLOBS = 'blobs/';

/** A bundle that was unpacked and zipped again has its files inside a folder. */
export const manifestOf = (names: Iterable<string>): string | undefined =>
  [...names].find((name) => name === MANIFEST || name.endsWith(`/${MANIFEST}`));
