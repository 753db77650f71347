// Steps through a Yjs V1 update without building anything from it, many times faster than Yjs decodes one.
//
// An update is a count of clients, then for each a count of structs, its id and first clock, and the structs. The
// deletions follow: a count of clients, then for each its id, a count of ranges, and each range's clock and length.
import * as decoding from 'lib0/decoding';

/** The low five bits of a struct's first byte. */
export const Kind = {
  collected: 0,
  deleted: 1,
  json: 2,
  binary: 3,
  string: 4,
  embed: 5,
  format: 6,
  type: 7,
  any: 8,
  subdocument: 9,
  gap: 10,
} as const;

const KIND_BITS = 0x1f;
const HAS_KEY = 0x20;
const HAS_RIGHT = 0x40;
const HAS_ORIGIN = 0x80;
/** XML elements and hooks have a name. */
const NAMED_TYPES = [3, 5];

export interface Id {
  readonly client: number;
  readonly clock: number;
}

export class Cursor {
  /** The struct or deletion that the cursor is on. */
  client = 0;
  clock = 0;
  length = 0;
  kind = 0;
  /** Whether it is a map's entry. Yjs always says so, but a forged update need not. */
  hasKey = false;
  origin: Id | undefined;
  right: Id | undefined;
  /** Only a struct without neighbours names its parent: a root, or a nested type. */
  parent: Id | Uint8Array | undefined;
  /** Offsets of the struct and of its content. */
  start = 0;
  contentStart = 0;
  /** A string, or the JSON of an embed or a format, in UTF-8. */
  text: Uint8Array | undefined;
  formatKey: Uint8Array | undefined;

  readonly #decoder: decoding.Decoder;
  #clientsLeft: number;
  #left = 0;
  #inDeletions = false;

  constructor(update: Uint8Array) {
    // A plain view, since slicing a `Buffer` is slow.
    this.#decoder = decoding.createDecoder(new Uint8Array(update.buffer, update.byteOffset, update.length));
    this.#clientsLeft = this.#number();
  }

  get offset(): number {
    return this.#decoder.pos;
  }

  /** False after the last. Throws on what is cut off or of no known kind. */
  nextStruct(): boolean {
    this.clock += this.length;
    while (this.#left === 0) {
      if (this.#clientsLeft-- === 0) return false;
      this.#left = this.#number();
      this.client = this.#number();
      this.clock = this.#number();
    }
    this.#left--;
    this.start = this.offset;
    const info = decoding.readUint8(this.#decoder);
    this.kind = info & KIND_BITS;
    const bits = this.kind === Kind.collected || this.kind === Kind.gap ? undefined : info;
    this.hasKey = Boolean(bits && bits & HAS_KEY);
    this.origin = bits && bits & HAS_ORIGIN ? this.#id() : undefined;
    this.right = bits && bits & HAS_RIGHT ? this.#id() : undefined;
    this.parent = this.text = this.formatKey = undefined;
    if (bits && !this.origin && !this.right) {
      this.parent = this.#number() === 1 ? this.#bytes() : this.#id();
      if (this.hasKey) this.#bytes();
    }
    this.contentStart = this.offset;
    this.length = this.#content();
    return true;
  }

  /** Call once `nextStruct` has returned false. */
  nextDeletion(): boolean {
    if (!this.#inDeletions) this.#clientsLeft = this.#number();
    this.#inDeletions = true;
    while (this.#left === 0) {
      if (this.#clientsLeft-- === 0) return false;
      this.client = this.#number();
      this.#left = this.#number();
    }
    this.#left--;
    this.clock = this.#number();
    this.length = this.#number();
    return true;
  }

  /** Passes over the content, and returns how many ticks of the clock it takes. */
  #content(): number {
    switch (this.kind) {
      case Kind.collected:
      case Kind.deleted:
      case Kind.gap:
        return this.#number();
      case Kind.string:
        return utf16Length((this.text = this.#bytes()));
      case Kind.format:
        this.formatKey = this.#bytes();
        this.text = this.#bytes();
        return 1;
      case Kind.embed:
        this.text = this.#bytes();
        return 1;
      case Kind.binary:
        this.#bytes();
        return 1;
      case Kind.type:
        if (NAMED_TYPES.includes(this.#number())) this.#bytes();
        return 1;
      case Kind.subdocument:
        this.#bytes();
        decoding.readAny(this.#decoder);
        return 1;
      case Kind.json:
      case Kind.any: {
        const count = this.#number();
        for (let left = count; left > 0; left--) {
          if (this.kind === Kind.json) this.#bytes();
          else decoding.readAny(this.#decoder);
        }
        return count;
      }
      default:
        throw new RangeError(`a struct is of the unknown kind ${this.kind}`);
    }
  }

  #number(): number {
    return decoding.readVarUint(this.#decoder);
  }

  #id(): Id {
    return { client: this.#number(), clock: this.#number() };
  }

  #bytes(): Uint8Array {
    const length = this.#number();
    const { arr, pos } = this.#decoder;
    if (!(length <= arr.length - pos)) throw new RangeError('it is cut off');
    return arr.subarray(pos, (this.#decoder.pos += length));
  }
}

/** Whether the bytes are one V1 update, from the first to the last. */
export function isWholeUpdate(bytes: Uint8Array): boolean {
  try {
    const cursor = new Cursor(bytes);
    let isSound = true;
    while (isSound && cursor.nextStruct()) isSound = cursor.length > 0;
    while (isSound && cursor.nextDeletion()) isSound = cursor.length > 0;
    return isSound && cursor.offset === bytes.length;
  } catch {
    return false;
  }
}

/** Each character has one byte that is no continuation, and one of four bytes is two UTF-16 units. */
function utf16Length(utf8: Uint8Array): number {
  let length = 0;
  for (let at = 0; at < utf8.length; at++) {
    const byte = utf8[at]!;
    if ((byte & 0xc0) !== 0x80) length += byte >= 0xf0 ? 2 : 1;
  }
  return length;
}
