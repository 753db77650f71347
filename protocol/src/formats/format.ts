import type { AttributedText } from '../text/index.ts';

/** Something that a conversion could not carry. */
export interface FormatWarning {
  /** Stable and kebab-case, such as `remote-image`. */
  readonly code: string;
  readonly message: string;
}

export interface ReadContext {
  warn(warning: FormatWarning): void;
  /** The encoding that the caller declared, by flag or header. A byte-order mark outranks it. */
  readonly charset?: string;
}

export interface WriteContext {
  warn(warning: FormatWarning): void;
  /** A PNG of the image that fits a square of `size` pixels, or nothing if it cannot be made. */
  renderPng(hash: string, size: number): Promise<Uint8Array | undefined>;
  readonly title?: string;
}

/** One way to write an `AttributedText` as bytes. A format knows nothing of Yjs, Lexical, files or the network. */
export interface Format {
  readonly name: string;
  /** For menus. */
  readonly label: string;
  readonly mediaType: string;
  /** Lower case, without the dot; the first is used for new files. */
  readonly extensions: readonly string[];
  /** Whether the content alone marks the bytes as this format. */
  recognises(bytes: Uint8Array): boolean;
  /** Throws only `FormatError`. */
  read(bytes: Uint8Array, context: ReadContext): AttributedText | Promise<AttributedText>;
  write(text: AttributedText, context: WriteContext): Uint8Array | Promise<Uint8Array>;
}

/** Input that cannot be read. The message names the format, the cause and the place. */
export class FormatError extends Error {
  override readonly name = 'FormatError';
  readonly format: string;
  readonly code: 'malformed' | 'ambiguous' | 'unsupported' | 'over-limit';

  constructor(format: string, code: FormatError['code'], cause: string, place?: string) {
    super(`Cannot read ${format}: ${cause}${place ? ` (${place})` : ''}`);
    this.format = format;
    this.code = code;
  }
}

export const IMPORT_LIMITS = {
  fileBytes: 50 * 2 ** 20,
  unpackedBytes: 200 * 2 ** 20,
  nesting: 100,
  zipEntries: 10_000,
} as const;
