// The tables at the head of an RTF file, which its text refers to by number: fonts, colours, styles and lists.
import { fromSymbolFont, isSymbolFont } from '../shared/symbol-fonts.ts';
import { hexOf } from '../shared/word-processing/color.ts';
import { faceOf } from '../shared/word-processing/font.ts';
import { CHARSET_CODE_PAGES, decodeCodePage, decodeSymbols, SYMBOL_CODE_PAGE } from './code-pages.ts';
import type { Lexer, Token } from './lexer.ts';

interface Font {
  name: string;
  codePage?: number;
}

export interface ListLevel {
  /** `\levelnfc`: 0 is decimal, 23 a bullet, 255 no marker, and the rest are other ways to number. */
  format: number;
  start: number;
  /** Cocoa's name for the marker, such as `{disc}`. */
  marker: string;
}

export interface ListDefinition {
  readonly levels: ListLevel[];
}

/** No real file has so many fonts, colours, styles or list levels. */
const MAX_ENTRIES = 1_000_000;
const LONGEST_NAME = 256;

/** Colours that follow light and dark mode. Their stated value is that of the machine that wrote the file. */
const ADAPTIVE_TEXT_COLOR = /^(text|label|controlText|headerText)Color$/;

const CHANNELS = ['red', 'green', 'blue'];

export class Header {
  codePage = 1252;
  defaultFont = 0;
  /** The version of Cocoa's writer, if the file is in its dialect. */
  cocoaVersion: number | undefined;
  /** Whether Glyphsync wrote the file, and nothing has saved it since. */
  isOurs = false;
  readonly colors: (string | undefined)[] = [];
  readonly headingLevels = new Map<number, number>();
  /** By the number that `\ls` gives. */
  readonly lists = new Map<number, ListDefinition>();
  readonly #listsById = new Map<number, ListDefinition>();
  readonly #fonts = new Map<number, Font>();
  readonly #lexer: Lexer;
  #entries = 0;

  constructor(lexer: Lexer) {
    this.#lexer = lexer;
  }

  /** The name of a font whose characters are turned into Unicode's, and which is then no longer needed. */
  symbolFont(font = this.defaultFont): string | undefined {
    const name = this.#fonts.get(font)?.name.trim();
    return !this.isOurs && isSymbolFont(name) ? name : undefined;
  }

  familyOf(font = this.defaultFont): string | undefined {
    const name = this.#fonts.get(font)?.name.trim();
    if (!name || this.symbolFont(font)) return undefined;
    if (this.cocoaVersion !== undefined && !this.isOurs) return faceOf(name).fontFamily;
    // Word lists a font again for each script, under names that no system has.
    return name.replace(/ (CE|Cyr|Greek|Tur|Baltic|\((Hebrew|Arabic|Vietnamese)\))$/, '');
  }

  /** The characters of a token, as they are in a font. */
  textOf(token: Token, font = this.defaultFont): string {
    if (token.kind !== 'bytes' && token.kind !== 'text') return '';
    const symbols = this.symbolFont(font);
    if (token.kind === 'text') {
      // Other characters that are given in Unicode already are what they show.
      return symbols ? token.text.replace(/\p{Co}/gu, (code) => fromSymbolFont(symbols, code)) : token.text;
    }
    if (symbols) return fromSymbolFont(symbols, decodeSymbols(token.bytes));
    const codePage = this.#fonts.get(font)?.codePage ?? this.codePage;
    return codePage === SYMBOL_CODE_PAGE ? decodeSymbols(token.bytes) : this.#decode(codePage, token.bytes);
  }

  #decode(codePage: number, bytes: Uint8Array): string {
    const text = decodeCodePage(codePage, bytes);
    if (text === undefined) throw this.#lexer.fault('unsupported', `its text is in code page ${codePage}`);
    return text;
  }

  /** Names are worth less than text, so one in an unknown code page is read as best it can be. */
  #nameOf(token: Token, codePage = this.codePage): string {
    if (token.kind !== 'bytes') return token.kind === 'text' ? token.text : '';
    return decodeCodePage(codePage, token.bytes) ?? this.#decode(1252, token.bytes);
  }

  /**
   * The rest of the current group, as text that is not shown: a field's instruction, say. An optional group inside it
   * is skipped, after `readOptional` has had the chance to read it.
   */
  readString(readOptional?: (word: string) => void): string {
    let text = '';
    for (const token of this.#group()) {
      if (token.kind === 'word' && token.word === '*') {
        const { depth } = this.#lexer;
        const name = this.#lexer.nextWithin(depth);
        if (name?.kind === 'word') readOptional?.(name.word);
        while (this.#lexer.nextWithin(depth));
      } else {
        text += this.#nameOf(token);
      }
    }
    return text;
  }

  *#group(): Generator<Token> {
    const { depth } = this.#lexer;
    for (let token; (token = this.#lexer.nextWithin(depth));) yield token;
  }

  #count(): void {
    if (++this.#entries > MAX_ENTRIES) throw this.#lexer.fault('over-limit', 'its tables have over a million entries');
  }

  readFonts(): void {
    let font: Font | undefined;
    for (const token of this.#group()) {
      if (token.kind === 'word') {
        const { word, parameter = 0 } = token;
        if (word === '*') {
          this.#lexer.skipGroup();
        } else if (word === 'f') {
          this.#count();
          this.#fonts.set(parameter, (font = { name: '' }));
        } else if (font && word === 'fcharset') {
          font.codePage = CHARSET_CODE_PAGES[parameter];
        } else if (font && word === 'cpg') {
          font.codePage = parameter;
        }
      } else if (font) {
        const [name, rest] = this.#nameOf(token, font.codePage).split(';', 2);
        font.name = (font.name + name!).slice(0, LONGEST_NAME);
        if (rest !== undefined) font = undefined;
      }
    }
  }

  /** Calls `end` for each entry of a table whose entries end with a semicolon. */
  #readEntries(end: (words: [string, number][], name: string) => void): void {
    let words: [string, number][] = [];
    let name = '';
    for (const token of this.#group()) {
      if (token.kind === 'word' && words.length < LONGEST_NAME) words.push([token.word, token.parameter ?? 0]);
      for (const character of this.#nameOf(token)) {
        if (character === ';') {
          this.#count();
          end(words, name.trim());
          [words, name] = [[], ''];
        } else if (name.length < LONGEST_NAME) {
          name += character;
        }
      }
    }
  }

  readColors(): void {
    this.#readEntries((words) => {
      const channels = new Map(words);
      const isAutomatic = !CHANNELS.some((channel) => channels.has(channel));
      this.colors.push(isAutomatic ? undefined : hexOf(CHANNELS.map((channel) => (channels.get(channel) ?? 0) / 255)));
    });
  }

  /** Cocoa's second table has the true sRGB values, where the first has them converted, and opacity. */
  readExpandedColors(): void {
    let index = 0;
    this.#readEntries((words, name) => {
      const [space, plain] = [words[0]?.[0], this.colors[index]];
      const components = words.filter(([word]) => word === 'c').map(([, value]) => value / 100_000);
      const alpha = components[space === 'csgray' ? 1 : space === 'cscmyk' ? 4 : 3];
      if (ADAPTIVE_TEXT_COLOR.test(name)) this.colors[index] = undefined;
      else if (space === 'cssrgb' && components.length >= 3) this.colors[index] = hexOf(components);
      else if (plain) this.colors[index] = plain.slice(0, 7) + hexOf([0, 0, 0, alpha]).slice(7);
      index++;
    });
  }

  readStyles(): void {
    this.#readEntries((words, name) => {
      const stated = new Map(words);
      const level = Number(/^heading ([1-9])\b/i.exec(name)?.[1] ?? (stated.get('outlinelevel') ?? 9) + 1);
      if (stated.has('s') && level <= 9) this.headingLevels.set(stated.get('s')!, level);
    });
  }

  /** Reads the table of lists, or the table of overrides that gives them the numbers by which text refers to them. */
  readLists(): void {
    let list: ListDefinition = { levels: [] };
    let isOverride = false;
    let level: ListLevel | undefined;
    let overridden = 0;
    for (const token of this.#group()) {
      if (token.kind !== 'word') continue;
      const { word, parameter = 0 } = token;
      if (word === 'list' || word === 'listoverride') {
        [list, level, isOverride, overridden] = [{ levels: [] }, undefined, word !== 'list', 0];
      } else if (word === 'listid') {
        this.#count();
        if (isOverride) list = this.#listsById.get(parameter) ?? list;
        else this.#listsById.set(parameter, list);
      } else if (word === 'listlevel' && !isOverride) {
        this.#count();
        list.levels.push((level = { format: 0, start: 1, marker: '' }));
      } else if (word === 'lfolevel' && overridden < 9) {
        // An override that changes a level is a list of its own, with its own count.
        list = { levels: list.levels.slice(0, 9).map((inherited) => ({ ...inherited })) };
        level = list.levels[overridden++];
      } else if (word === 'ls' && isOverride) {
        this.#count();
        this.lists.set(parameter, list);
      } else if (level) {
        if (word === 'levelnfc') level.format = parameter;
        else if (word === 'levelstartat') level.start = parameter;
        else if (word === 'levelmarker') level.marker = this.readString().slice(0, LONGEST_NAME);
      }
    }
  }
}
