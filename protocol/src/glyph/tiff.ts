// TIFF, which is both an image type and the layout of Exif metadata.
import { ByteReader } from './byte-reader.ts';
import { type PixelSize, turned } from './image-info.ts';

const TAG = {
  width: 0x100,
  height: 0x101,
  documentName: 0x10d,
  description: 0x10e,
  stripOffsets: 0x111,
  orientation: 0x112,
  stripLengths: 0x117,
} as const;

/** Bytes per value of the field types that we read: byte, text, short, long, untyped. */
const VALUE_SIZES: Readonly<Record<number, number>> = { 1: 1, 2: 1, 3: 2, 4: 4, 7: 1 };

/** The fields of the first directory. A value is read only when asked for. */
class Directory {
  readonly #file: ByteReader;
  readonly #fields = new Map<number, { size: number; count: number; offset: number }>();

  constructor(file: ByteReader) {
    this.#file = file;
    file.littleEndian = file.tag(2) === 'II';
    if (file.uint(2) !== 42) throw file.fault('its header is wrong');
    for (let left = file.seek(file.uint(4)).uint(2); left > 0; left--) {
      const [tag, size, count] = [file.uint(2), VALUE_SIZES[file.uint(2)], file.uint(4)];
      const [inline, elsewhere] = [file.position, file.uint(4)];
      if (size) this.#fields.set(tag, { size, count, offset: size * count <= 4 ? inline : elsewhere });
    }
  }

  bytes(tag: number): Uint8Array | undefined {
    const field = this.#fields.get(tag);
    return field && this.#file.seek(field.offset).take(field.size * field.count);
  }

  lastNumber(tag: number): number | undefined {
    const field = this.#fields.get(tag);
    if (!field?.count) return undefined;
    return this.#file.seek(field.offset + field.size * (field.count - 1)).uint(field.size);
  }

  /** Orientations 5 to 8 turn the image on its side. */
  get isSideways(): boolean {
    return (this.lastNumber(TAG.orientation) ?? 1) > 4;
  }
}

export function inspectTiff(file: ByteReader): PixelSize {
  const directory = new Directory(file);
  const number = (tag: number): number => directory.lastNumber(tag) ?? 0;
  file.seek(number(TAG.stripOffsets) + number(TAG.stripLengths));
  return turned({ width: number(TAG.width), height: number(TAG.height) }, directory.isSideways);
}

export interface Exif {
  readonly isSideways?: boolean;
  readonly documentName?: Uint8Array;
  readonly description?: Uint8Array;
}

/** Cameras and editors often leave broken Exif in a good image, so a broken block counts as an empty one. */
export function readExif(block: Uint8Array): Exif {
  try {
    const directory = new Directory(new ByteReader(block, (cause) => new RangeError(cause)));
    return {
      isSideways: directory.isSideways,
      documentName: directory.bytes(TAG.documentName),
      description: directory.bytes(TAG.description),
    };
  } catch {
    return {};
  }
}
