// Binary property lists: numbered objects, a table of their offsets, and a trailer that describes the table.
// The packages that read them need Node's `Buffer` or expand shared objects afresh at each reference, which lets a
// file of a few hundred bytes run for hours.
import * as encoding from 'lib0/encoding';
import { type ByteReader, tagAt } from '../../../glyph/byte-reader.ts';
import { binaryFile } from '../../shared/files/binary-file.ts';
import { FormatError, IMPORT_LIMITS } from '../../format.ts';

/** A keyed archive's reference to one of its objects. */
export class Uid {
  readonly index: number;

  constructor(index: number) {
    this.index = index;
  }
}

/** A number to be written as floating point even if it is whole. Reading gives plain numbers. */
export class Real {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

export type Plist = null | boolean | number | string | Uint8Array | Uid | Real | Plist[] | Map<string, Plist>;

const MAGIC = 'bplist00';
const TRAILER_BYTES = 32;
const MAX_REFERENCES = 5_000_000;

/** The high half of an object's first byte. The low half is its length, or `LONG` if a number follows with that. */
const KIND = { simple: 0, integer: 1, real: 2, date: 3, data: 4, ascii: 5, utf16: 6, uid: 8, array: 10, map: 13 };
const LONG = 15;
const [FALSE, TRUE] = [8, 9];

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Unlike `TextDecoder`, this keeps a leading U+FEFF and half a surrogate pair, both of which count in run lengths. */
function stringOf(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let start = 0; start < units.length; start += 8192) {
    text += Reflect.apply(String.fromCharCode, null, units.subarray(start, start + 8192));
  }
  return text;
}

class PlistReader {
  readonly #format: string;
  readonly #file: ByteReader;
  readonly #offsets: ByteReader;
  readonly #offsetSize: number;
  readonly #referenceSize: number;
  readonly #objects = new Map<number, Plist>();
  readonly top: number;
  /** Objects never overlap, so reading more bytes than the file has means that it is built to exhaust us. */
  #unreadBytes: number;
  #references = 0;

  constructor(format: string, bytes: Uint8Array) {
    const file = binaryFile(format, bytes, 'big-endian');
    if (tagAt(bytes, 0, 8) !== MAGIC) throw file.fault('it is not a property list');
    file.seek(bytes.length).seek(bytes.length - TRAILER_BYTES + 6);
    [this.#offsetSize, this.#referenceSize] = [file.uint(1), file.uint(1)];
    const [count, top, table] = [file.uint(8), file.uint(8), file.uint(8)];
    const sizesFit = [this.#offsetSize, this.#referenceSize].every((size) => size >= 1 && size <= 8);
    if (!sizesFit || table + count * this.#offsetSize > bytes.length) throw file.fault('it is cut short or damaged');
    this.#offsets = file.seek(table).section(count * this.#offsetSize);
    [this.#format, this.#file, this.top, this.#unreadBytes] = [format, file, top, bytes.length];
  }

  object(index: number, depth: number): Plist {
    const offset = this.#offsets.seek(index * this.#offsetSize).uint(this.#offsetSize);
    if (depth > IMPORT_LIMITS.nesting) {
      const cause = `it nests deeper than ${IMPORT_LIMITS.nesting} levels`;
      throw new FormatError(this.#format, 'over-limit', cause, `byte ${offset}`);
    }
    if (!this.#objects.has(offset)) this.#objects.set(offset, this.#read(offset, depth));
    return this.#objects.get(offset)!;
  }

  #integer(size: number): number {
    // Only the widest integers are signed, and a 16-byte one is an unsigned 64-bit value.
    if (size === 8) return Number(viewOf(this.#file.take(8)).getBigInt64(0));
    if (size > 16) throw this.#file.fault('a number is too wide');
    return this.#file.uint(size);
  }

  #body(low: number, unitSize: number): ByteReader {
    const length = (low === LONG ? this.#integer(2 ** (this.#file.uint(1) & 15)) : low) * unitSize;
    const body = this.#file.section(length);
    if ((this.#unreadBytes -= length) < 0) throw this.#file.fault('its objects overlap');
    return body;
  }

  #members(low: number, perEntry: number, depth: number): Plist[] {
    const body = this.#body(low, perEntry * this.#referenceSize);
    const length = body.remaining / this.#referenceSize;
    if ((this.#references += length) > MAX_REFERENCES) {
      throw new FormatError(this.#format, 'over-limit', `it holds more than ${MAX_REFERENCES} values`);
    }
    return Array.from({ length }, () => this.object(body.uint(this.#referenceSize), depth + 1));
  }

  #read(offset: number, depth: number): Plist {
    const file = this.#file.seek(offset);
    const marker = file.uint(1);
    const low = marker & 15;
    switch (marker >> 4) {
      case KIND.simple:
        return low === TRUE || (low === FALSE ? false : null);
      case KIND.integer:
        return this.#integer(2 ** low);
      case KIND.real:
      case KIND.date:
        return low === 2 ? viewOf(file.take(4)).getFloat32(0) : viewOf(file.take(8)).getFloat64(0);
      case KIND.data:
        return this.#body(low, 1).bytes;
      case KIND.ascii:
        return stringOf(this.#body(low, 1).bytes);
      case KIND.utf16: {
        const body = this.#body(low, 2);
        return stringOf(new Uint16Array(body.remaining / 2).map(() => body.uint(2)));
      }
      case KIND.uid:
        return new Uid(file.uint(low + 1));
      case KIND.array:
        return this.#members(low, 1, depth);
      case KIND.map: {
        const members = this.#members(low, 2, depth);
        const keys = members.slice(0, members.length / 2);
        if (!keys.every((key) => typeof key === 'string')) throw file.seek(offset).fault('a key is not a string');
        return new Map(keys.map((key, index) => [key, members[keys.length + index]!]));
      }
      default:
        throw file.seek(offset).fault('an object is of no known kind');
    }
  }
}

export function readPlist(format: string, bytes: Uint8Array): Plist {
  const reader = new PlistReader(format, bytes);
  return reader.object(reader.top, 0);
}

const sizeFor = (largest: number): number => (largest < 2 ** 8 ? 1 : largest < 2 ** 16 ? 2 : 4);

function writeUint(encoder: encoding.Encoder, value: number, size: number): void {
  for (let byte = size - 1; byte >= 0; byte--) encoding.write(encoder, byte < 4 ? (value >>> (8 * byte)) & 0xff : 0);
}

function writeNumber(encoder: encoding.Encoder, value: number | Real): void {
  if (typeof value !== 'number' || !Number.isSafeInteger(value)) {
    encoding.write(encoder, (KIND.real << 4) | 3);
    encoding.writeFloat64(encoder, typeof value === 'number' ? value : value.value);
  } else if (value < 0 || value >= 2 ** 32) {
    encoding.write(encoder, (KIND.integer << 4) | 3);
    encoding.writeBigInt64(encoder, BigInt(value));
  } else {
    encoding.write(encoder, (KIND.integer << 4) | Math.log2(sizeFor(value)));
    writeUint(encoder, value, sizeFor(value));
  }
}

function writeMarker(encoder: encoding.Encoder, kind: number, length: number): void {
  encoding.write(encoder, (kind << 4) | Math.min(length, LONG));
  if (length >= LONG) writeNumber(encoder, length);
}

function writeLeaf(encoder: encoding.Encoder, value: Plist): void {
  if (typeof value === 'string') {
    const isAscii = /^\p{ASCII}*$/u.test(value);
    writeMarker(encoder, isAscii ? KIND.ascii : KIND.utf16, value.length);
    for (let index = 0; index < value.length; index++) writeUint(encoder, value.charCodeAt(index), isAscii ? 1 : 2);
  } else if (typeof value === 'number' || value instanceof Real) {
    writeNumber(encoder, value);
  } else if (value instanceof Uint8Array) {
    writeMarker(encoder, KIND.data, value.length);
    encoding.writeUint8Array(encoder, value);
  } else if (value instanceof Uid) {
    writeMarker(encoder, KIND.uid, sizeFor(value.index) - 1);
    writeUint(encoder, value.index, sizeFor(value.index));
  } else {
    encoding.write(encoder, value === null ? 0 : value ? TRUE : FALSE);
  }
}

function membersOf(value: Plist): Plist[] | undefined {
  return value instanceof Map ? [...value.keys(), ...value.values()] : Array.isArray(value) ? value : undefined;
}

export function writePlist(top: Plist): Uint8Array {
  const numbers = new Map<Plist, number>([[top, 0]]);
  // A map's iterator reaches what is added while it runs.
  for (const value of numbers.keys()) {
    for (const member of membersOf(value) ?? []) if (!numbers.has(member)) numbers.set(member, numbers.size);
  }
  const referenceSize = sizeFor(numbers.size);
  const encoder = encoding.createEncoder();
  encoding.writeUint8Array(encoder, new TextEncoder().encode(MAGIC));
  const offsets = Array.from(numbers.keys(), (value) => {
    const offset = encoding.length(encoder);
    const members = membersOf(value);
    if (!members) writeLeaf(encoder, value);
    else if (value instanceof Map) writeMarker(encoder, KIND.map, value.size);
    else writeMarker(encoder, KIND.array, members.length);
    for (const member of members ?? []) writeUint(encoder, numbers.get(member)!, referenceSize);
    return offset;
  });
  const table = encoding.length(encoder);
  for (const offset of offsets) writeUint(encoder, offset, sizeFor(table));
  writeUint(encoder, sizeFor(table), 7);
  writeUint(encoder, referenceSize, 1);
  for (const field of [numbers.size, 0, table]) writeUint(encoder, field, 8);
  return encoding.toUint8Array(encoder);
}
