// Gathers the fonts, colours and lists that a text uses, and writes the tables that number them.
import { BASE_FONT, CODE_FAMILY, impliedLook } from '../shared/word-processing/character-style.ts';
import { componentsOf } from '../shared/word-processing/color.ts';
import { INDENT_STEP, MARKER_WIDTH } from '../shared/word-processing/layout.ts';
import { type List, markerName } from '../shared/word-processing/lists.ts';
import { escapeText } from './escape.ts';
import { TWIPS_PER_POINT } from './formatting.ts';

/** The first version of Cocoa's writer that marked adaptive image glyphs is 2782. */
const COCOA_VERSION = 2822;

/** Word has nine levels. Deeper items keep their margin. */
export const DEEPEST_LIST_LEVEL = 8;

const BULLETS: Readonly<Record<string, string>> = { '{disc}': '•', '{box}': '☐', '{check}': '☑' };

export const twips = (points: number): number => Math.round(points * TWIPS_PER_POINT);

export const markerText = (name: string, number: number): string => escapeText(BULLETS[name] ?? `${number}.`);

function numberIn<Key>(table: Map<Key, number>, key: Key, first: number): number {
  if (!table.has(key)) table.set(key, table.size + first);
  return table.get(key)!;
}

function listLevel(marker: string, start: number, level: number): string {
  const format = BULLETS[marker] ? 23 : 0;
  const text = BULLETS[marker]
    ? `{\\leveltext\\'01${markerText(marker, 0)};}{\\levelnumbers;}`
    : `{\\leveltext\\'02\\'0${level}.;}{\\levelnumbers\\'01;}`;
  return (
    `{\\listlevel\\levelnfc${format}\\levelnfcn${format}\\leveljc0\\levelfollow0\\levelstartat${start}` +
    `{\\*\\levelmarker ${escapeText(marker)}}${text}\\fi${-twips(MARKER_WIDTH)}\\li${twips(INDENT_STEP * (level + 1))}}`
  );
}

const HEADING_STYLES = (['h1', 'h2', 'h3', 'h4', 'h5', 'h6'] as const).map(
  (block, index) =>
    `{\\s${index + 1}\\outlinelevel${index}\\b\\fs${impliedLook(block).fontSize! * 2}\\sbasedon0\\snext0 heading ${index + 1};}`,
);

export class HeaderWriter {
  readonly #fonts = new Map<string, number>([[BASE_FONT.fontFamily, 0]]);
  readonly #colors = new Map<string, number>();
  readonly #listNumbers = new Map<List | string, number>();
  readonly #lists: string[] = [];

  font(family: string): number {
    return numberIn(this.#fonts, family, 0);
  }

  /** Colour 0 is the automatic one, and Cocoa takes colour 1 for "no background". */
  color(hex: string): number {
    return numberIn(this.#colors, hex, 2);
  }

  list(list: List, level: number, checked: boolean | undefined): number {
    const marker = markerName(list.type, checked);
    // Bullets keep no count, so all lists of a kind can share a definition.
    const number = numberIn(this.#listNumbers, list.type === 'number' ? list : marker, 1);
    if (number > this.#lists.length) {
      const length = (list.type === 'number' ? level : DEEPEST_LIST_LEVEL) + 1;
      const levels = Array.from({ length }, (_, index) => listLevel(marker, index === level ? list.start : 1, index));
      this.#lists.push(
        `{\\list\\listtemplateid${number}\\listhybrid${levels.join('')}{\\listname ;}\\listid${number}}`,
      );
    }
    return number;
  }

  #colorTables(): string[] {
    const colors = [...this.#colors.keys()].map(componentsOf);
    const plain = colors.map((color) => {
      const [red, green, blue] = color.map((component) => Math.round(component * 255));
      return `\\red${red}\\green${green}\\blue${blue};`;
    });
    const expanded = colors.map((color) => {
      const components = color
        .slice(0, color[3] < 1 ? 4 : 3)
        .map((component) => `\\c${Math.round(component * 100_000)}`);
      return `\\cssrgb${components.join('')};`;
    });
    return [
      `{\\colortbl;\\red255\\green255\\blue255;${plain.join('')}}`,
      `{\\*\\expandedcolortbl;;${expanded.join('')}}`,
    ];
  }

  #listTables(): string[] {
    if (this.#lists.length === 0) return [];
    const overrides = this.#lists.map(
      (_, index) => `{\\listoverride\\listid${index + 1}\\listoverridecount0\\ls${index + 1}}`,
    );
    return [`{\\*\\listtable${this.#lists.join('\n')}}`, `{\\*\\listoverridetable${overrides.join('')}}`];
  }

  /** Opens the document's group. */
  write(title: string | undefined): string {
    const fonts = [...this.#fonts].map(
      ([family, number]) =>
        `{\\f${number}\\f${family === CODE_FAMILY ? 'modern' : 'nil'}\\fcharset0 ${escapeText(family)};}`,
    );
    return [
      `{\\rtf1\\ansi\\ansicpg1252\\cocoartf${COCOA_VERSION}\\deff0\\uc1`,
      `{\\fonttbl${fonts.join('')}}`,
      ...this.#colorTables(),
      `{\\stylesheet{\\s0\\snext0 Normal;}${HEADING_STYLES.join('')}}`,
      ...this.#listTables(),
      `{\\*\\generator Glyphsync 1;}${title ? `{\\info{\\title ${escapeText(title)}}}` : ''}\n`,
    ].join('\n');
  }
}
