// Walks the tree once, top down. Each element narrows the scope; text and images go to the line builder.
import {
  type AttributedText,
  type Attributes,
  type AttributesInit,
  CELL_COLOR,
  COLUMN_WIDTH,
  MAX_DEPTH,
  NO_ATTRIBUTES,
  OBJECT_CHARACTER,
  toAttributes,
} from '../../text/index.ts';
import type { ReadContext } from '../format.ts';
import { markersChanged } from '../shared/list-markers.ts';
import { fromSymbolFont, isSymbolFont } from '../shared/symbol-fonts.ts';
import { cellAttributes, coveredCellCounter } from '../shared/tables.ts';
import { contentLeftOut, flattened, formulaOnOneLine, unknownObject, warnOfMissingImages } from '../shared/warnings.ts';
import { Cascade, type Declarations, GENERATED_CONTENT } from './cascade.ts';
import type { Scale } from './css-values.ts';
import { LineBuilder } from './line-builder.ts';
import { MARKS, wellFormed } from './markup.ts';
import { Numbering } from './numbering.ts';
import { isDecoration, type Producer, spacingOf, takeWordItem, googleDocsText } from './producers.ts';
import {
  bodyAttributes,
  enterBlock,
  enterWordItem,
  isBlock,
  itemAttributes,
  type Place,
  withLayout,
} from './read-blocks.ts';
import { cellColor, characterAttributes, exactStyle, fontPointsOf, foreignStyle, isPale } from './read-characters.ts';
import { ImageReader, type Inline } from './read-images.ts';
import { readMathMl } from './read-math.ts';
import { statedWidths, tableSlots } from './read-table.ts';
import { widgetText } from './read-widgets.ts';
import {
  attributeValue,
  classesOf,
  type Element,
  findElements,
  isElement,
  jsonAttribute,
  parentOf,
  textOf,
  type Tree,
} from './tree.ts';

interface Scope {
  readonly place: Place;
  readonly characters: Attributes;
  /** What CSS's `white-space` keeps. */
  readonly keeps: 'nothing' | 'lines' | 'all';
  /** Inside our own markup. */
  readonly isExact: boolean;
}

/** Yields a walk in place of calling it, because mail nests too deeply for the call stack. */
type Walk = Generator<Walk, void, undefined>;

function run(walk: Walk): void {
  for (const open = [walk]; open.length > 0;) {
    const step = open.at(-1)!.next();
    if (step.done) open.pop();
    else open.push(step.value);
  }
}

const UNSHOWN_TAGS = new Set('head script style template title datalist rp noembed noframes xml'.split(' '));

/** What stands around an element's text, where a browser draws more than that text or draws it apart. */
const SURROUNDS = new Map(Object.entries({ q: '“”', rt: '()' }));

const SECTION_ORDER = ['thead', 'tbody', 'tfoot'];

/** Words, numbers and attributes, as against the escaped characters of an icon font. */
const generatesText = (css: Declarations): boolean =>
  /(counters?|attr)\(|^["'][^"']*[\p{L}\p{N}]/u.test(css.get(GENERATED_CONTENT)?.replace(/\\[\da-f]+/gi, '') ?? '');

const isHidden = (element: Element, css: Declarations): boolean =>
  UNSHOWN_TAGS.has(element.tagName) ||
  css.get('display') === 'none' ||
  css.get('visibility') === 'hidden' ||
  attributeValue(element, 'hidden') !== undefined;

function keptSpace(element: Element, css: Declarations): Scope['keeps'] | undefined {
  const value = css.get('white-space') ?? css.get('white-space-collapse') ?? '';
  if (element.tagName === 'pre') return 'all';
  if (/^(pre-line|preserve-breaks)/.test(value)) return 'lines';
  if (/^(pre|break-spaces)/.test(value) || classesOf(element).includes('Apple-tab-span')) return 'all';
  return /^(normal|nowrap|collapse)/.test(value) ? 'nothing' : undefined;
}

const isCode = ({ place }: Scope): boolean => place.role?.block === 'code';

export class Walker {
  readonly #lines = new LineBuilder();
  readonly #numbering = new Numbering();
  readonly #tree: Tree;
  readonly #cascade: Cascade;
  readonly #images: ImageReader;
  readonly #producer: Producer;
  readonly #context: ReadContext;
  readonly #countCovered: (count: number) => void;
  #tables = 0;

  constructor(tree: Tree, producer: Producer, context: ReadContext) {
    this.#tree = tree;
    this.#cascade = new Cascade(tree.root);
    this.#images = new ImageReader(tree.lifted, context);
    this.#producer = producer;
    this.#context = context;
    this.#countCovered = coveredCellCounter(producer === 'markdown' ? producer : 'html');
  }

  read(): AttributedText {
    const place = { quote: 0, indent: 0 };
    run(this.#element(this.#tree.root, { place, characters: NO_ATTRIBUTES, keeps: 'nothing', isExact: false }));
    const text = this.#lines.finish();
    warnOfMissingImages(text, this.#context);
    return text;
  }

  *#children({ childNodes }: Element, scope: Scope): Walk {
    for (const node of childNodes) {
      if (isElement(node)) yield this.#element(node, scope);
      else if ('value' in node) this.#text(node.value, scope);
    }
  }

  *#element(element: Element, outer: Scope): Walk {
    if (outer.isExact && attributeValue(element, MARKS.node) !== undefined) return yield this.#children(element, outer);
    const css = this.#cascade.declared(element);
    if (isHidden(element, css) || isDecoration(element, css) || this.#leaf(element, css, outer)) return;
    if (element.tagName !== 'li' && generatesText(css))
      this.#context.warn(contentLeftOut('Text that a style sheet adds'));
    if (isBlock(element, css)) return yield this.#block(element, css, outer);
    const scope = this.#scope(element, css, outer, outer.place, false);
    const [before = '', after = ''] = SURROUNDS.get(element.tagName) ?? '';
    this.#inline({ text: before }, scope);
    yield this.#children(element, scope);
    this.#inline({ text: after }, scope);
  }

  #scale({ characters }: Scope): Scale {
    // Cocoa writes its points as pixels.
    return { pointsPerPixel: this.#producer === 'cocoa' ? 1 : 0.75, fontPoints: fontPointsOf(characters) };
  }

  #scope(element: Element, css: Declarations, outer: Scope, place: Place, isBlock: boolean): Scope {
    const isExact = outer.isExact || attributeValue(element, MARKS.exact) !== undefined;
    const inherited = element.tagName === 'pre' ? NO_ATTRIBUTES : outer.characters;
    const inHeading = place.role?.block.startsWith('h') ?? false;
    let style = isExact
      ? exactStyle(element)
      : foreignStyle(element, css, { ...this.#scale(outer), isBlock, inHeading, inherited });
    if (!isExact) {
      // A code block's colours are a highlighter's, and a ticked item's line is its list's.
      if (place.role?.block === 'code') style = { code: false };
      if (place.item?.checked && style.strikethrough) style = { ...style, strikethrough: false };
      const fill = /^t[dh]$/.test(element.tagName) ? place.cell?.[CELL_COLOR] : undefined;
      if (typeof fill === 'string' && isPale(fill)) style = { ...style, backgroundColor: false };
      const isHeader = element.tagName === 'th' && this.#producer !== 'markdown';
      if (isHeader || (isBlock && inHeading && (place.cell || (place.item && !place.item.isTaken))))
        style = { bold: true, ...style };
    } else if (parentOf(element)?.tagName === 'pre') {
      style = { code: false };
    }
    const stated = jsonAttribute(element, MARKS.paragraph);
    return {
      place: stated ? { ...place, stated: wellFormed(stated) } : place,
      characters: characterAttributes(element, inherited, style, this.#context),
      keeps: isCode(outer) ? 'all' : (keptSpace(element, css) ?? outer.keeps),
      isExact,
    };
  }

  *#block(element: Element, css: Declarations, outer: Scope): Walk {
    const wordItem = takeWordItem(element, css);
    let place = enterBlock(element, css, outer.place);
    if (wordItem && !place.role) place = enterWordItem(place, wordItem);
    // A heading cannot also be a list item, so its number stays as text.
    let marker = wordItem?.isNumbered && place.role ? wordItem.marker : undefined;
    if (place.item?.type === 'number' && !place.item.isTaken && !place.cell && place.role?.block.startsWith('h')) {
      place.item.isTaken = true;
      [marker, place] = [place.item.marker, { ...place, indent: place.item.level }];
    }
    if (!outer.isExact) place = withLayout(element, css, place, this.#scale(outer), this.#producer);
    if (place.cell && place.role !== outer.place.role) this.#flattened('A heading or a code block inside a table');
    if (Math.max(place.quote, place.item?.level ?? 0) > MAX_DEPTH) {
      this.#context.warn(flattened(`Quotes and lists were cut to ${MAX_DEPTH} levels; their text was kept.`));
    }
    const scope = this.#scope(element, css, outer, place, true);

    this.#close(outer);
    const before = this.#lines.paragraphCount;
    if (marker) this.#collapsedText(`${marker} `, scope);
    if (element.tagName === 'hr') this.#open({ ...scope, place: { ...scope.place, role: { block: 'rule' } } });
    else yield element.tagName === 'table' ? this.#table(element, scope) : this.#children(element, scope);
    if (this.#lines.paragraphCount === before && this.#showsWhenEmpty(element, css)) this.#open(scope);
    this.#close(scope);
  }

  #showsWhenEmpty(element: Element, css: Declarations): boolean {
    if (this.#producer === 'markdown' && /^(h\d|pre)$/.test(element.tagName)) return true;
    const isBlankLine = css.has('height') || classesOf(element).includes('Paragraph');
    return element.tagName === 'li' || (element.tagName === 'p' && isBlankLine);
  }

  *#table(table: Element, scope: Scope): Walk {
    const outer = parentOf(table);
    const isLayout =
      attributeValue(table, 'role') === 'presentation' || (outer && this.#cascade.declared(outer).has('mso-ignore'));
    if (scope.place.cell) this.#flattened('A table inside a table');
    if (scope.place.cell || isLayout) return yield this.#children(table, scope);

    const isShown = (element: Element): boolean => !isHidden(element, this.#cascade.declared(element));
    const parts = table.childNodes.filter(isElement);
    for (const caption of parts.filter(({ tagName }) => tagName === 'caption')) yield this.#element(caption, scope);
    const rows = parts
      .sort((a, b) => SECTION_ORDER.indexOf(a.tagName) - SECTION_ORDER.indexOf(b.tagName))
      .flatMap(({ childNodes }) => childNodes.filter(isElement))
      .filter((row) => row.tagName === 'tr' && isShown(row));
    const takesPlace = (cell: Element): boolean =>
      isShown(cell) || this.#cascade.declared(cell).get('visibility') === 'hidden';
    const number = ++this.#tables;
    if (scope.place.item && !scope.place.item.isTaken) this.#open(scope);
    this.#close(scope);
    const declared = (element: Element): Declarations => this.#cascade.declared(element);
    const colorOf = (cell: Element): string | undefined =>
      cellColor(cell, declared(cell)) ?? cellColor(parentOf(cell)!, declared(parentOf(cell)!));
    const widths = statedWidths(table, declared, this.#scale(scope));
    for (const [row, slots] of tableSlots(rows, takesPlace, this.#countCovered, colorOf).entries()) {
      const rowScope = this.#scope(rows[row]!, this.#cascade.declared(rows[row]!), scope, scope.place, true);
      for (const [column, { element, marks, stated }] of slots.entries()) {
        if (element && attributeValue(element, MARKS.unwritten) !== undefined) continue;
        const cell = {
          ...cellAttributes(number, row + 1, column + 1),
          ...marks,
          ...toAttributes({ [COLUMN_WIDTH]: widths[column] }),
        };
        const cellScope = { ...rowScope, place: { ...scope.place, item: undefined, list: undefined, cell, stated } };
        const before = this.#lines.paragraphCount;
        if (element) yield this.#element(element, cellScope);
        if (this.#lines.paragraphCount === before) this.#open(cellScope);
        this.#close(cellScope);
      }
    }
  }

  #flattened(what: string): void {
    this.#context.warn(flattened(`${what} became plain paragraphs of its cell.`));
  }

  /** Handles an element whose children are not walked, if this is one. */
  #leaf(element: Element, css: Declarations, scope: Scope): boolean {
    const { tagName } = element;
    const marked = this.#images.readMarked(element);
    const spacing = spacingOf(element, css);
    if (marked || tagName === 'img') {
      this.#inline(marked ?? this.#images.read(element, css, this.#scale(scope)), scope);
    } else if (tagName === 'br') {
      this.#lineEnd(scope, isCode(scope) && !scope.isExact);
    } else if (spacing !== undefined) {
      this.#inline({ text: spacing }, scope);
    } else if (/^(\w+:)?math$/.test(tagName)) {
      this.#math(element, scope);
    } else if (attributeValue(element, MARKS.embed) !== undefined && scope.isExact) {
      this.#inline({ text: OBJECT_CHARACTER }, scope);
    } else if (tagName !== 'input' || scope.place.item?.type !== 'check' || this.#lines.isOpen) {
      // Any other `input` is the box of a task.
      const text = widgetText(element, (warning) => this.#context.warn(warning));
      if (text) this.#collapsedText(text, scope);
      return text !== undefined;
    }
    return true;
  }

  #math(math: Element, scope: Scope): void {
    const [tex] = findElements(math, (child) => attributeValue(child, 'encoding') === 'application/x-tex');
    if (tex) return this.#inline({ text: textOf(tex).replace(/\s+/g, ' ').trim(), attributes: { code: true } }, scope);
    this.#context.warn(formulaOnOneLine);
    const standsAlone = attributeValue(math, 'display') === 'block';
    if (standsAlone) this.#close(scope);
    for (const { text, script } of readMathMl(math)) {
      this.#inline({ text: text.replaceAll('\n', ' '), attributes: toAttributes({ script }) }, scope);
    }
    if (standsAlone) this.#close(scope);
  }

  #inline(inline: Inline | undefined, scope: Scope): void {
    if (!inline || ('text' in inline && inline.text === '')) return;
    const attributes = inline.attributes ? { ...inline.attributes, ...scope.characters } : scope.characters;
    this.#open(scope);
    if ('text' in inline) this.#lines.text(inline.text, attributes);
    else this.#lines.glyph(inline.hash, inline.glyph, attributes);
  }

  #text(value: string, scope: Scope): void {
    const isGoogles = this.#producer === 'google-docs' && !scope.isExact && (scope.keeps === 'all' || !value.trim());
    let text = isGoogles ? googleDocsText(value) : value;
    // Editors put this invisible character wherever they need a place for the caret.
    if (this.#isForeign(scope)) text = text.replaceAll('\ufeff', '');
    const { fontFamily } = scope.characters;
    if (!scope.isExact && isSymbolFont(fontFamily)) {
      text = fromSymbolFont(fontFamily, text);
      scope = { ...scope, characters: toAttributes({ ...scope.characters, fontFamily: false }) };
    }
    if (text.includes(OBJECT_CHARACTER)) {
      this.#context.warn(unknownObject);
      text = text.replaceAll(OBJECT_CHARACTER, '');
    }
    if (scope.keeps === 'nothing') return this.#collapsedText(text, scope);
    // Source indentation between blocks is not content, even where a style sheet keeps white space.
    if (!this.#lines.isOpen && !isCode(scope) && /^[\t ]*\n[\t\n ]*$/.test(text)) return;
    text.split('\n').forEach((line, index) => {
      if (index > 0) this.#lineEnd(scope, isCode(scope));
      if (scope.keeps === 'all') this.#inline({ text: line }, scope);
      else this.#collapsedText(line, scope);
    });
  }

  #collapsedText(text: string, scope: Scope): void {
    const collapsed = text.replace(/[\t\n\f\r ]+/g, ' ');
    const [leads, trails] = [collapsed.startsWith(' '), collapsed.endsWith(' ')];
    if (leads) this.#lines.collapsibleSpace(scope.characters);
    this.#inline({ text: collapsed.slice(Number(leads), trails ? -1 : undefined) }, scope);
    if (trails) this.#lines.collapsibleSpace(scope.characters);
  }

  #lineEnd(scope: Scope, endsParagraph: boolean): void {
    this.#open(scope);
    if (endsParagraph) this.#lines.close();
    else this.#lines.lineBreak(scope.characters);
  }

  #open(scope: Scope): void {
    if (this.#lines.isOpen) return;
    const { place } = scope;
    const item = place.item?.isTaken ? undefined : place.item;
    const open = (attributes: AttributesInit): void =>
      this.#lines.open(this.#numbering.next(toAttributes(attributes), place.stated ? undefined : item?.number));
    if (item) item.isTaken = true;
    if (place.stated) return open(place.stated);
    if (!item) return open(bodyAttributes(place));
    if (place.cell) {
      this.#flattened('A list inside a table');
      open(bodyAttributes({ ...place, indent: item.level }));
      const marker = { number: item.marker, bullet: '•', check: item.checked ? '☑' : '☐' }[item.type];
      return this.#lines.text(`${marker} `, NO_ATTRIBUTES);
    }
    if (item.type === 'number' && item.isLettered) this.#context.warn(markersChanged);
    open(itemAttributes(place, item));
    // Code and rules cannot be items themselves, so they follow an empty one.
    if (isCode(scope) || place.role?.block === 'rule') open(bodyAttributes(place));
  }

  #close(scope: Scope): void {
    this.#lines.close(this.#isForeign(scope));
  }

  #isForeign({ isExact }: Scope): boolean {
    return !isExact && this.#producer !== 'markdown';
  }
}
