import { ByteReader } from '../../../glyph/byte-reader.ts';
import { FormatError } from '../../format.ts';

/** A checked cursor whose faults name the format and the byte. */
export function binaryFile(format: string, bytes: Uint8Array, order: 'big-endian' | 'little-endian'): ByteReader {
  const file = new ByteReader(bytes, (cause, offset) => new FormatError(format, 'malformed', cause, `byte ${offset}`));
  file.littleEndian = order === 'little-endian';
  return file;
}
