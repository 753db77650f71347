import * as Y from 'yjs';
import { createDoc, readText } from '../../document/index.ts';
import { foreignWarnings } from '../../foreign/index.ts';
import { isStockDocument } from '../../stock/index.ts';
import { type AttributedText, isGlyphHash } from '../../text/index.ts';
import { FormatError, type ReadContext } from '../format.ts';
import { readJson } from '../json/read.ts';
import { isJsonObject, parseJson } from '../shared/files/parse-json.ts';
import { checkedGlyph } from '../shared/images/stored-glyph.ts';
import { warnOfMissingImages } from '../shared/warnings.ts';
import { openZip } from '../shared/files/zip.ts';
import { BLOBS, BUNDLE_VERSION, MANIFEST, manifestOf, READING, STATE } from './layout.ts';

function checkVersion(manifest: unknown): void {
  if (isJsonObject(manifest) && manifest.version === BUNDLE_VERSION) return;
  throw new FormatError('bundle', 'unsupported', `this release reads only version ${BUNDLE_VERSION}`, MANIFEST);
}

/** Nothing for a stock binding's document. */
function textOfState(state: Uint8Array, context: ReadContext): AttributedText | undefined {
  try {
    const doc = createDoc();
    Y.applyUpdate(doc, state);
    for (const warning of foreignWarnings(doc)) context.warn(warning);
    return isStockDocument(doc) ? undefined : readText(doc);
  } catch {
    throw new FormatError('bundle', 'malformed', 'the document is not a valid Yjs update', STATE);
  }
}

export function readBundle(bytes: Uint8Array, context: ReadContext): AttributedText {
  const files = openZip('bundle', bytes);
  const folder = manifestOf(files.keys())?.slice(0, -MANIFEST.length) ?? '';
  const unpack = (name: string): Uint8Array => {
    const file = files.get(folder + name);
    if (!file) throw new FormatError('bundle', 'malformed', 'a file is missing from the zip', name);
    return file();
  };
  checkVersion(parseJson('bundle', unpack(MANIFEST), { ...context, charset: undefined }));
  const state = unpack(STATE);
  // The reading holds no image bytes, and those that are really missing are reported below.
  const stored = textOfState(state, context) ?? readJson(unpack(READING), { warn() {} });

  const hashes = [...files.keys()]
    .filter((name) => name.startsWith(folder + BLOBS))
    .map((name) => name.slice((folder + BLOBS).length))
    .filter(isGlyphHash);
  const blobs = new Map(hashes.map((hash) => [hash, unpack(BLOBS + hash)]));
  for (const [hash, image] of blobs) checkedGlyph('bundle', BLOBS + hash, hash, image, {});
  context.keepSource?.({ state, blobs });

  const text = stored.withGlyphs(
    new Map([...stored.glyphs].map(([hash, record]) => [hash, { ...record, imageContent: blobs.get(hash) }])),
  );
  warnOfMissingImages(text, context);
  return text;
}
