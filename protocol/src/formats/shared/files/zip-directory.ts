// A zip file's table of contents. It needs no decompressor, so recognising a format loads none.
import { type ByteReader, tagAt } from '../../../glyph/byte-reader.ts';
import { binaryFile } from './binary-file.ts';
import { FormatError, IMPORT_LIMITS } from '../../format.ts';

export interface ZipEntry {
  readonly name: string;
  readonly encrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly headerOffset: number;
}

const END_RECORD_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
const ZIP64_LOCATOR_BYTES = 20;
/** In a 32-bit field: the value is in the entry's Zip64 extra. */
const SEE_ZIP64 = 0xffff_ffff;
const UNIX_SYMBOLIC_LINK = 0xa;

export const isZip = (bytes: Uint8Array): boolean => ['PK\x03\x04', 'PK\x05\x06'].includes(tagAt(bytes, 0, 4));

/** Finder writes decomposed UTF-8 without the flag that says so; some Windows tools write backslashes. */
const entryName = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).normalize().replaceAll('\\', '/');

const isContent = (name: string): boolean => !/(^|\/)(__MACOSX\/|\._|\.DS_Store$|$)/.test(name);

/** Moves to the first entry and returns how many there are. */
function seekDirectory(file: ByteReader): number {
  const { bytes } = file;
  const lowest = Math.max(0, bytes.length - END_RECORD_BYTES - MAX_COMMENT_BYTES);
  let end = bytes.length - END_RECORD_BYTES;
  while (end >= lowest && !(bytes[end] === 0x50 && tagAt(bytes, end, 4) === 'PK\x05\x06')) end--;
  if (end < lowest) throw file.seek(bytes.length).fault('the zip file is cut short: it has no table of contents');
  const isZip64 = end >= ZIP64_LOCATOR_BYTES && file.seek(end - ZIP64_LOCATOR_BYTES).tag() === 'PK\x06\x07';
  const count = isZip64 ? file.seek(file.skip(4).uint(8) + 32).uint(8) : file.seek(end + 10).uint(2);
  file.seek(isZip64 ? file.skip(8).uint(8) : file.skip(4).uint(4));
  return count;
}

function zip64Extra(extras: ByteReader): ByteReader {
  while (extras.uint(2) !== 1) extras.skip(extras.uint(2));
  return extras.section(extras.uint(2));
}

function readEntry(file: ByteReader): ZipEntry | undefined {
  if (file.tag() !== 'PK\x01\x02') throw file.fault('the table of contents of the zip file is damaged');
  const [flags, method, checksum] = [file.skip(4).uint(2), file.uint(2), file.skip(4).uint(4)];
  const [packedSize, size] = [file.uint(4), file.uint(4)];
  const [nameLength, extrasLength, commentLength] = [file.uint(2), file.uint(2), file.uint(2)];
  const [mode, headerOffset] = [file.skip(6).uint(2), file.uint(4)];
  const [name, extras] = [entryName(file.take(nameLength)), file.section(extrasLength)];
  file.skip(commentLength);
  if (!isContent(name) || mode >> 12 === UNIX_SYMBOLIC_LINK) return undefined;
  let wide: ByteReader | undefined;
  const widened = (value: number): number => (value === SEE_ZIP64 ? (wide ??= zip64Extra(extras)).uint(8) : value);
  return {
    name,
    encrypted: (flags & 1) === 1,
    method,
    checksum,
    size: widened(size),
    packedSize: widened(packedSize),
    headerOffset: widened(headerOffset),
  };
}

/** The files, without folders, symbolic links and what Finder adds. */
export function zipEntries(format: string, bytes: Uint8Array): ZipEntry[] {
  const file = binaryFile(format, bytes, 'little-endian');
  if (!isZip(bytes)) throw file.fault('it is not a zip file');
  const count = seekDirectory(file);
  if (count > IMPORT_LIMITS.zipEntries) {
    const cause = `the zip file has ${count} entries, and the limit is ${IMPORT_LIMITS.zipEntries}`;
    throw new FormatError(format, 'over-limit', cause);
  }
  return Array.from({ length: count }, () => readEntry(file)).filter((entry) => entry !== undefined);
}

/** For recognising a format. A damaged zip file gives its first name, so that the right reader reports the damage. */
export function zipNames(bytes: Uint8Array): string[] {
  if (!isZip(bytes)) return [];
  try {
    return zipEntries('zip', bytes).map(({ name }) => name);
  } catch {
    return [entryName(bytes.subarray(30, 30 + (bytes[26] ?? 0)))];
  }
}
