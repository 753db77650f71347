// fflate's own `unzipSync` trusts the sizes that a file declares and checks no checksum, so only its inflater is used.
import { Inflate, zipSync } from 'fflate';
import { sniffImage } from '../../../glyph/index.ts';
import { binaryFile } from './binary-file.ts';
import { FormatError, IMPORT_LIMITS } from '../../format.ts';
import { quoted } from '../warnings.ts';
import { type ZipEntry, zipEntries } from './zip-directory.ts';

const METHOD = { stored: 0, deflated: 8 } as const;

/** Deflate expands at most about 1,000 times, so an entry that lies about its size is stopped within 16 MiB. */
const INFLATE_STEP = 16 * 1024;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = CRC_TABLE[(crc ^ bytes[index]!) & 0xff]! ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** Nothing if the data is damaged or is not `size` bytes long. */
function inflate(packed: Uint8Array, size: number): Uint8Array | undefined {
  const content = new Uint8Array(size);
  let length = 0;
  const inflater = new Inflate((chunk) => {
    content.set(chunk, length);
    length += chunk.length;
  });
  try {
    // Stopping at `size` also spares fflate from copying whatever follows the stream again at every step.
    for (let offset = 0; offset < packed.length && length < size; offset += INFLATE_STEP) {
      inflater.push(packed.subarray(offset, offset + INFLATE_STEP), offset + INFLATE_STEP >= packed.length);
    }
  } catch {
    return undefined;
  }
  return length === size ? content : undefined;
}

function unpack(format: string, bytes: Uint8Array, entry: ZipEntry): Uint8Array {
  const name = quoted(entry.name);
  if (entry.encrypted) throw new FormatError(format, 'unsupported', `${name} is protected by a password`);
  if (entry.method !== METHOD.stored && entry.method !== METHOD.deflated) {
    throw new FormatError(format, 'unsupported', `${name} is packed by method ${entry.method}; zip it with Deflate`);
  }
  const file = binaryFile(format, bytes, 'little-endian').seek(entry.headerOffset).skip(26);
  const packed = file.skip(file.uint(2) + file.uint(2)).take(entry.packedSize);
  const content = entry.method === METHOD.stored ? packed : inflate(packed, entry.size);
  if (content?.length !== entry.size || crc32(content) !== entry.checksum) {
    throw file.seek(entry.headerOffset).fault(`${name} is damaged`);
  }
  return content;
}

/**
 * The files of a zip by name, each unpacked when it is asked for. The limits are checked before anything is unpacked.
 * Names are only keys: they may hold `..`, so never use one as a path.
 */
export function openZip(format: string, bytes: Uint8Array): Map<string, () => Uint8Array> {
  const entries = zipEntries(format, bytes);
  if (entries.reduce((sum, { size }) => sum + size, 0) > IMPORT_LIMITS.unpackedBytes) {
    const cause = `it unpacks to more than the limit of ${IMPORT_LIMITS.unpackedBytes / 2 ** 20} MiB`;
    throw new FormatError(format, 'over-limit', cause);
  }
  if (entries.reduce((sum, { packedSize }) => sum + packedSize, 0) > bytes.length) {
    throw new FormatError(format, 'malformed', 'its entries overlap or are cut short', `byte ${bytes.length}`);
  }
  return new Map(entries.map((entry) => [entry.name, () => unpack(format, bytes, entry)]));
}

/** The same files give the same bytes. Images are stored as they are, being packed already. */
export function writeZip(files: ReadonlyMap<string, Uint8Array>): Uint8Array {
  const entries = [...files].map(([name, bytes]) => [name, [bytes, { level: sniffImage(bytes) ? 0 : 3 }]]);
  return zipSync(Object.fromEntries(entries), { mtime: new Date(2001, 0, 1) });
}
