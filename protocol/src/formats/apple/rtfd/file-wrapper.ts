// `NSFileWrapper`'s serialised form, which is a whole folder in one file. Numbers are 32 bits, little-endian.
//
//   file  = "rtfd" 0 value
//   value = 1 blob | 3 table(value)                 a file or a folder
//   blob  = length bytes | 0x80000000 length padLength padding bytes
//   table(X) = count, count × (length name), count × size, count × X
import * as encoding from 'lib0/encoding';
import type { ByteReader } from '../../../glyph/byte-reader.ts';
import { binaryFile } from '../../shared/files/binary-file.ts';
import { FormatError, IMPORT_LIMITS } from '../../format.ts';

const VALUE = { file: 1, folder: 3 } as const;
const PADDED = 0x8000_0000;

/** A file that holds a table of 16-byte records: time, mode, flags and a spare word. */
const ATTRIBUTES_NAME = '.';
const SYMBOLIC_LINK_FLAG = 4;
const READ_WRITE_MODE = 0o666;
/** 2001-01-01, so that the same files give the same bytes. */
const FIXED_TIME = 978_307_200;

/** In a wrapper of one file: its contents, and its name. */
export const SINGLE_FILE = { contents: '..', name: '__@UTF8PreferredName@__' } as const;

function readTable(format: string, file: ByteReader): [string, ByteReader][] {
  const count = file.uint(4);
  if (count > file.remaining / 8) throw file.fault('it is cut short');
  if (count > IMPORT_LIMITS.zipEntries) {
    throw new FormatError(format, 'over-limit', `it has ${count} files, and the limit is ${IMPORT_LIMITS.zipEntries}`);
  }
  const names = Array.from({ length: count }, () => new TextDecoder().decode(file.take(file.uint(4))));
  const sizes = names.map(() => file.uint(4));
  return names.map((name, index) => [name, file.section(sizes[index]!)]);
}

function readBlob(value: ByteReader): ByteReader {
  const first = value.uint(4);
  if (first !== PADDED) return value.section(first);
  const length = value.uint(4);
  return value.skip(value.uint(4)).section(length);
}

/** The files at the top of the folder. An RTFD has no use for subfolders, and a symbolic link is never followed. */
export function readFileWrapper(format: string, bytes: Uint8Array): Map<string, Uint8Array> {
  const file = binaryFile(format, bytes, 'little-endian');
  if (bytes.length < 4 || file.tag() !== 'rtfd') throw file.seek(0).fault('it does not begin with "rtfd"');
  if (file.skip(4).uint(4) !== VALUE.folder) throw file.fault('it holds no folder');
  const files = new Map<string, ByteReader>();
  for (const [name, value] of readTable(format, file)) {
    const kind = value.uint(4);
    if (kind === VALUE.file) files.set(name, readBlob(value));
    else if (kind !== VALUE.folder) throw value.fault('an entry is neither a file nor a folder');
  }
  const attributes = files.get(ATTRIBUTES_NAME);
  files.delete(ATTRIBUTES_NAME);
  for (const [name, record] of attributes ? readTable(format, attributes) : []) {
    if (record.remaining >= 12 && record.skip(8).uint(4) === SYMBOLIC_LINK_FLAG) files.delete(name);
  }
  return new Map([...files].map(([name, content]) => [name, content.bytes]));
}

/** Numbers stand for their four bytes. */
type Part = number | Uint8Array;

function table(entries: [string, Part[]][]): Part[] {
  const names = entries.map(([name]) => new TextEncoder().encode(name));
  const sizeOf = (parts: Part[]): number =>
    parts.reduce<number>((size, part) => size + (typeof part === 'number' ? 4 : part.length), 0);
  return [
    entries.length,
    ...names.flatMap((name) => [name.length, name]),
    ...entries.map(([, parts]) => sizeOf(parts)),
    ...entries.flatMap(([, parts]) => parts),
  ];
}

const encode = (parts: Part[]): Uint8Array =>
  encoding.encode((encoder) => {
    for (const part of parts) {
      if (typeof part === 'number') encoding.writeUint32(encoder, part);
      else encoding.writeUint8Array(encoder, part);
    }
  });

export function writeFileWrapper(files: ReadonlyMap<string, Uint8Array>): Uint8Array {
  const attributes = encode(table([...files.keys()].map((name) => [name, [FIXED_TIME, READ_WRITE_MODE, 0, 0]])));
  const entries = [...files, [ATTRIBUTES_NAME, attributes] as const];
  return encode([
    new TextEncoder().encode('rtfd'),
    0,
    VALUE.folder,
    ...table(entries.map(([name, bytes]) => [name, [VALUE.file, bytes.length, bytes]])),
  ]);
}
