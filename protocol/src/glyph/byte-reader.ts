/** Makes the error for a fault at an offset from the start of the file. */
export type Fault = (cause: string, offset: number) => Error;

/** The bytes from `offset` as one character each, for comparing with signatures. Short at the end of the input. */
export const tagAt = (bytes: Uint8Array, offset: number, length: number): string =>
  Reflect.apply(String.fromCharCode, null, bytes.subarray(offset, offset + length));

/** A cursor over untrusted bytes. Every read is checked, so a parser built on it throws only its own `Fault`. */
export class ByteReader {
  readonly bytes: Uint8Array;
  position = 0;
  littleEndian = false;
  readonly #fault: Fault;
  /** Where `bytes` begin in the file. */
  readonly #origin: number;

  constructor(bytes: Uint8Array, fault: Fault, origin = 0) {
    this.bytes = bytes;
    this.#fault = fault;
    this.#origin = origin;
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  fault(cause: string): Error {
    return this.#fault(cause, this.#origin + this.position);
  }

  seek(position: number): this {
    if (!(position >= 0 && position <= this.bytes.length)) throw this.fault('it is cut short');
    this.position = position;
    return this;
  }

  skip(length: number): this {
    if (length < 0) throw this.fault('a length is impossible');
    return this.seek(this.position + length);
  }

  take(length: number): Uint8Array {
    const start = this.position;
    return this.bytes.subarray(start, this.skip(length).position);
  }

  /** Takes the next bytes as a reader of their own. */
  section(length: number): ByteReader {
    const origin = this.#origin + this.position;
    const section = new ByteReader(this.take(length), this.#fault, origin);
    section.littleEndian = this.littleEndian;
    return section;
  }

  /** An unsigned integer of `size` bytes, exact up to 2^53. */
  uint(size: number): number {
    const start = this.position;
    this.skip(size);
    let value = 0;
    for (let index = 0; index < size; index++) {
      value = value * 256 + this.bytes[start + (this.littleEndian ? size - 1 - index : index)]!;
    }
    return value;
  }

  tag(length = 4): string {
    return tagAt(this.take(length), 0, length);
  }
}
