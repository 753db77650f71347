import type { ScalePicture } from '../glyph/index.ts';
import type { AttributedText, GlyphRecord } from '../text/index.ts';

/** Something that a conversion could not carry. */
export interface FormatWarning {
  /** Stable and kebab-case, such as `remote-image`. */
  readonly code: string;
  readonly message: string;
}

/** A document as it is stored, for the formats that carry more than its text. */
export interface DocumentSource {
  /** A Yjs update that holds the whole document. */
  readonly state: Uint8Array;
  /** Original image files by hash. */
  readonly blobs: ReadonlyMap<string, Uint8Array>;
}

export interface ReadContext {
  warn(warning: FormatWarning): void;
  /** The encoding that the caller declared, by flag or header. A byte-order mark outranks it. */
  readonly charset?: string;
  /** Bytes that the caller already holds for addresses in the file, such as `blob:` ones. Nothing is ever fetched. */
  readonly resources?: Pick<ReadonlyMap<string, Uint8Array>, 'get'>;
  /** The glyphs that the receiving document already has, by hash, so that a `:shortcode:` can name one. */
  readonly glyphs?: ReadonlyMap<string, GlyphRecord>;
  /** Makes a smaller copy of a picture that is past the limits. Without it, such a picture is left out. */
  readonly scalePicture?: ScalePicture;
  readonly fileName?: string;
  keepSource?(source: DocumentSource): void;
}

/** By type: the element that shows one of an app's nodes, given its serialised fields. `text` fills a decorator's. */
export type NodeHtml = Readonly<
  Record<
    string,
    (node: Readonly<Record<string, unknown>>) => {
      tag: string;
      attributes?: Readonly<Record<string, unknown>>;
      text?: string;
    }
  >
>;

export interface WriteContext {
  warn(warning: FormatWarning): void;
  /** A PNG of the image that fits a square of `size` pixels, or nothing if it cannot be made. */
  renderPng(hash: string, size: number): Promise<Uint8Array | undefined>;
  readonly nodeHtml?: NodeHtml;
  readonly title?: string;
  readonly source?: DocumentSource;
}

/** One way to write an `AttributedText` as bytes. A format knows nothing of Yjs, Lexical, files or the network. */
export interface Format {
  readonly name: string;
  /** For menus. */
  readonly label: string;
  readonly mediaType: string;
  /** Lower case, without the dot; the first is used for new files. */
  readonly extensions: readonly string[];
  /** Whether it keeps an app's own nodes. Any other format is given their text. */
  readonly holdsNodes?: boolean;
  /** Whether the content alone marks the bytes as this format. */
  recognises(bytes: Uint8Array): boolean;
  /** Whether the content hints at this format. Asked only when the extension does not decide. */
  resembles?(bytes: Uint8Array): boolean;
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
  /** Of RTF's groups and HTML's elements. Mail programs add a level with each reply or each line, and never close it. */
  markupNesting: 10_000,
  xmlNesting: 256,
  xmlBytes: 64 * 2 ** 20,
  xmlElements: 2_000_000,
  /** Cells that nobody wrote, and that merged ones stand for. */
  coveredCells: 100_000,
  zipEntries: 10_000,
} as const;
