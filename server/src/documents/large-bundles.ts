// A document may hold more images than fit in memory. Its bundle is then handled as a core, which is a bundle without
// images and goes through a worker like any other, and the images, which pass between zip and store a few at a time.
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { FormatError } from '@glyphsync/protocol/formats';
import { isGlyphHash } from '@glyphsync/protocol/text';
import type { Limits } from '@glyphsync/protocol/wire';
import { ApiError } from '../errors.ts';
import { hashOf } from './blobs.ts';
import { overFileLimit, startsAsZip, type Upload } from './uploads.ts';

const MANIFEST = 'glyphsync.json';
const CORE = [MANIFEST, 'state.yjs', 'text.json'];
const BLOBS = 'blobs/';
/** A bundle within these is read and written whole. */
export const WHOLE_BUNDLE = { bytes: 32 * 2 ** 20, images: 5000 };
/** Each image has a record in the document, which takes at least this much of `documentBytes`. */
const RECORD_BYTES = 100;
/** Past what any image may be, so that the check of the image gives the reason. */
const MAX_IMAGE_BYTES = 16 * 2 ** 20;
const ENTRY = { compress: false, mtime: new Date(2001, 0, 1) };

interface Packed {
  readonly size: number;
  read(this: void): Promise<Buffer>;
}

export interface LargeBundle {
  readonly core: Uint8Array;
  /** By hash. Reading one checks it against its hash. */
  readonly images: ReadonlyMap<string, Packed>;
}

const malformed = (cause: string, place?: string): FormatError => new FormatError('bundle', 'malformed', cause, place);

async function listZip(upload: Upload, maxEntries: number): Promise<Map<string, Packed>> {
  const [{ default: yauzl }, { crc32 }] = await Promise.all([import('yauzl'), import('node:zlib')]);
  const zip = await (upload instanceof Uint8Array
    ? yauzl.fromBufferPromise(Buffer.from(upload.buffer, upload.byteOffset, upload.length))
    : yauzl.fromFdPromise(upload.fd, { autoClose: false }));
  if (zip.entryCount > maxEntries)
    throw new FormatError('the zip file', 'over-limit', `it has over ${maxEntries} entries`);
  const files = new Map<string, Packed>();
  for await (const entry of zip.eachEntry()) {
    const read = async (): Promise<Buffer> => {
      const bytes = await zip
        .openReadStreamPromise(entry)
        .then(buffer)
        .catch(() => undefined);
      if (!bytes || crc32(bytes) !== entry.crc32) throw malformed('a file in the zip is damaged', entry.fileName);
      return bytes;
    };
    files.set(entry.fileName, { size: entry.uncompressedSize, read });
  }
  return files;
}

/** Nothing if the upload can be read whole, as any file is. */
export async function openLargeBundle(upload: Upload, limits: Limits): Promise<LargeBundle | undefined> {
  const isHeld = upload instanceof Uint8Array;
  if (
    isHeld &&
    !(startsAsZip(upload) && Buffer.from(upload.buffer, upload.byteOffset, upload.length).includes(MANIFEST))
  )
    return undefined;
  const files = await listZip(upload, WHOLE_BUNDLE.images + Math.ceil(limits.documentBytes / RECORD_BYTES)).catch(
    (error: Error) => {
      if (isHeld) return new Map<string, Packed>();
      throw error instanceof FormatError ? error : new FormatError('the zip file', 'malformed', error.message);
    },
  );
  const folder = [...files.keys()].find((name) => `/${name}`.endsWith(`/${MANIFEST}`))?.slice(0, -MANIFEST.length);
  if (folder === undefined && !isHeld) throw overFileLimit();
  const unpacked = [...files.values()].reduce((sum, { size }) => sum + size, 0);
  if (folder === undefined || (isHeld && unpacked <= WHOLE_BUNDLE.bytes && files.size <= WHOLE_BUNDLE.images))
    return undefined;

  const core = new (await import('yazl')).ZipFile();
  for (const name of CORE) {
    const file = files.get(folder + name);
    if (file && file.size > 2 * limits.documentBytes) {
      throw new ApiError(
        'document-too-large',
        `The document would be over ${limits.documentBytes} bytes (documentBytes).`,
      );
    }
    if (file) core.addBuffer(await file.read(), name, ENTRY);
  }
  core.end();
  const images = new Map<string, Packed>();
  for (const [name, { size, read }] of files) {
    const hash = name.slice((folder + BLOBS).length);
    if (!name.startsWith(folder + BLOBS) || !isGlyphHash(hash)) continue;
    if (size > MAX_IMAGE_BYTES) throw new FormatError('bundle', 'over-limit', 'an image is too large', name);
    const checked = async (): Promise<Buffer> => {
      const bytes = await read();
      if (hashOf(bytes) !== hash) throw malformed('an image does not match its hash', name);
      return bytes;
    };
    images.set(hash, { size, read: checked });
  }
  return { core: await buffer(core.outputStream), images };
}

/** The core with its images, each fetched when the reader is ready for it. The stream fails if one has gone. */
export async function streamBundle(
  core: Uint8Array,
  hashes: readonly string[],
  fetchImage: (hash: string) => Promise<Uint8Array>,
): Promise<Readable> {
  const zip = new (await import('yazl')).ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error: Error) => output.destroy(error));
  for (const [name, { read }] of await listZip(core, CORE.length))
    zip.addBuffer(await read(), name, { ...ENTRY, compress: true });
  for (const hash of hashes) {
    zip.addReadStreamLazy(BLOBS + hash, ENTRY, (done) => {
      fetchImage(hash).then(
        (bytes) => done(null, Readable.from([bytes], { objectMode: false })),
        (error: Error) => output.destroy(error),
      );
    });
  }
  zip.end();
  return output;
}
