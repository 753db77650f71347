// RTF's syntax: groups, control words and text. Text stays as bytes here, because its encoding depends on the font.
import { tagAt } from '../../glyph/byte-reader.ts';
import { decodeAs, decodeText, peekText } from '../shared/files/decode-text.ts';
import { FormatError, IMPORT_LIMITS } from '../format.ts';

export type Token =
  | { readonly kind: 'open' | 'close' }
  | { readonly kind: 'word'; readonly word: string; readonly parameter?: number }
  /** Adjacent bytes and `\'hh` escapes, joined. Valid only until the next token is read. */
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array }
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'binary'; readonly bytes: Uint8Array };

const [BACKSLASH, OPEN, CLOSE, QUOTE, MINUS, SPACE, CR, LF] = Array.from("\\{}'- \r\n", (sign) => sign.charCodeAt(0));
const LONGEST_WORD = 32;
const UTF_8 = new TextDecoder();

const OPEN_TOKEN: Token = { kind: 'open' };
const CLOSE_TOKEN: Token = { kind: 'close' };

const isLetter = (byte = 0): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
const isDigit = (byte = 0): boolean => byte >= 0x30 && byte <= 0x39;
const isSyntax = (byte: number | undefined): boolean => byte === BACKSLASH || byte === OPEN || byte === CLOSE;

/** Below zero for any other byte. */
export function hexDigit(byte = 0): number {
  if (isDigit(byte)) return byte - 0x30;
  return isLetter(byte) && (byte | 0x20) <= 0x66 ? (byte | 0x20) - 0x57 : -256;
}

export function tryUtf8(bytes: Uint8Array): string | undefined {
  try {
    return decodeAs('utf-8', bytes, true);
  } catch {
    return undefined;
  }
}

/** RTF is a format of bytes, but a text editor or a shell may have saved it again as UTF-16. */
function withoutWideEncoding(format: string, bytes: Uint8Array): Uint8Array {
  const isWide = bytes.subarray(0, 8).includes(0) && /^\s*\{\\rtf/.test(peekText(bytes, 256));
  return isWide ? new TextEncoder().encode(decodeText(format, bytes, { warn() {} })) : bytes;
}

export class Lexer {
  depth = 0;
  readonly #format: string;
  readonly #source: Uint8Array;
  /** Whether unescaped bytes outside ASCII are UTF-8, as they are after editing by hand, and not in a code page. */
  readonly #isUtf8: boolean;
  readonly #buffer: Uint8Array;
  /** By depth: how many characters follow each `\u` for the sake of readers without Unicode. */
  readonly #fallbackLengths = [1];
  #position: number;

  constructor(format: string, bytes: Uint8Array) {
    this.#format = format;
    this.#source = withoutWideEncoding(format, bytes);
    this.#position = /^(\xef\xbb\xbf)?\s*(?=\{\\rtf)/.exec(tagAt(this.#source, 0, 256))?.[0].length ?? -1;
    if (this.#position < 0) {
      throw new FormatError(
        format,
        'malformed',
        bytes.length > 0 ? 'it does not begin with {\\rtf' : 'it is empty',
        'byte 0',
      );
    }
    this.#isUtf8 = tryUtf8(this.#source) !== undefined;
    this.#buffer = new Uint8Array(this.#source.length);
  }

  fault(code: FormatError['code'], cause: string): FormatError {
    const place = `byte ${Math.min(this.#position, this.#source.length)}`;
    return new FormatError(this.#format, code, cause, this.#format === 'rtf' ? place : `${place} of TXT.rtf`);
  }

  /** Whether anything but padding follows. */
  get hasMore(): boolean {
    return this.#source.subarray(this.#position).some((byte) => byte > SPACE! && byte !== CLOSE);
  }

  next(): Token {
    for (;;) {
      const byte = this.#source[this.#position];
      if (byte === undefined) throw this.fault('malformed', 'it is cut short: a group is never closed');
      if (byte === OPEN || byte === CLOSE) return this.#brace(byte);
      const token = byte === BACKSLASH && !this.#atEscapedByte() ? this.#control() : this.#text();
      if (token) return token;
    }
  }

  /** The next token of the group at `depth` or of those inside it, or nothing once that group has closed. */
  nextWithin(depth: number): Token | undefined {
    if (this.depth < depth) return undefined;
    const token = this.next();
    return this.depth < depth ? undefined : token;
  }

  /** Reads to the end of the current group. */
  skipGroup(): void {
    for (const { depth } = this; this.depth >= depth;) this.next();
  }

  #brace(byte: number): Token {
    this.#position++;
    this.depth += byte === OPEN ? 1 : -1;
    if (byte === CLOSE) return CLOSE_TOKEN;
    if (this.depth > IMPORT_LIMITS.markupNesting) {
      throw this.fault('over-limit', `it nests deeper than ${IMPORT_LIMITS.markupNesting} levels`);
    }
    this.#fallbackLengths[this.depth] = this.#fallbackLengths[this.depth - 1]!;
    return OPEN_TOKEN;
  }

  #atEscapedByte(): boolean {
    const next = this.#source[this.#position + 1];
    return next === QUOTE || isSyntax(next);
  }

  #escapedByte(): number {
    const [source, at] = [this.#source, this.#position];
    if (source[at + 1] !== QUOTE) return source[(this.#position += 2) - 1]!;
    const byte = hexDigit(source[at + 2]) * 16 + hexDigit(source[at + 3]);
    if (byte >= 0) this.#position += 4;
    else if (at + 4 > source.length) this.#position = source.length;
    else throw this.fault('malformed', "\\' is not followed by two hex digits");
    return byte;
  }

  #text(): Token | undefined {
    const source = this.#source;
    let length = 0;
    for (let byte = source[this.#position]; byte !== undefined; byte = source[this.#position]) {
      if (byte === BACKSLASH && this.#atEscapedByte()) {
        this.#buffer[length++] = this.#escapedByte();
      } else if (isSyntax(byte)) {
        break;
      } else if (byte >= 0x80 && this.#isUtf8) {
        if (length > 0) break;
        const start = this.#position;
        while (source[this.#position]! >= SPACE! && !isSyntax(source[this.#position])) this.#position++;
        return { kind: 'text', text: UTF_8.decode(source.subarray(start, this.#position)) };
      } else {
        this.#position++;
        if (byte !== CR && byte !== LF && byte !== 0) this.#buffer[length++] = byte;
      }
    }
    return length > 0 ? { kind: 'bytes', bytes: this.#buffer.subarray(0, length) } : undefined;
  }

  #word(): Token & { kind: 'word' } {
    const source = this.#source;
    let at = this.#position + 1;
    let word = '';
    for (; isLetter(source[at]); at++) if (word.length < LONGEST_WORD) word += String.fromCharCode(source[at]!);
    if (word === '') {
      this.#position += 2;
      return { kind: 'word', word: source[at] === CR || source[at] === LF ? 'par' : tagAt(source, at, 1) };
    }
    const sign = source[at] === MINUS && isDigit(source[at + 1]) ? -1 : 1;
    let parameter: number | undefined;
    for (at += sign < 0 ? 1 : 0; isDigit(source[at]); at++) {
      parameter = Math.min((parameter ?? 0) * 10 + source[at]! - 0x30, 2 ** 32);
    }
    this.#position = source[at] === SPACE ? at + 1 : at;
    return { kind: 'word', word, parameter: parameter && sign * parameter };
  }

  #control(): Token | undefined {
    const token = this.#word();
    const { word, parameter = 0 } = token;
    if (word === 'uc') {
      this.#fallbackLengths[this.depth] = parameter;
      return undefined;
    }
    if (word === 'bin') {
      const start = this.#position;
      return { kind: 'binary', bytes: this.#source.subarray(start, (this.#position += Math.max(parameter, 0))) };
    }
    if (word !== 'u') return token;
    this.#skipFallback();
    // The standard has a signed 16-bit unit here. Cocoa writes it unsigned, and some scripts write a code point.
    const code = parameter < 0 ? parameter & 0xffff : parameter;
    return { kind: 'text', text: String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd) };
  }

  #skipFallback(): void {
    for (let left = this.#fallbackLengths[this.depth]!; left > 0; left--) {
      const byte = this.#source[this.#position];
      if (byte === BACKSLASH && this.#atEscapedByte()) {
        this.#escapedByte();
      } else if (byte === undefined || isSyntax(byte)) {
        // A control word could be the fallback, but far more often the writer has left the fallback out.
        return;
      } else {
        this.#position++;
        if (byte === CR || byte === LF) left++;
      }
    }
  }
}
