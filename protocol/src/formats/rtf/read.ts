// Reads RTF as Cocoa, Word, WordPad and LibreOffice write it, in one pass.
import type { AttributedText, Attributes } from '../../text/index.ts';
import { Assembler, PARAGRAPH_END, type RunStyle } from '../shared/word-processing/assembler.ts';
import type { ReadContext } from '../format.ts';
import {
  contentLeftOut,
  flattened,
  formulaOnOneLine,
  looksLeftOut,
  nestedTable,
  notesInLine,
  quoted,
  unknownObject,
} from '../shared/warnings.ts';
import { type Field, linkOfField, textOfField } from '../shared/word-processing/fields.ts';
import { COMPUTED_TEXT, LEFT_OUT_GROUPS, mayBeVisible, SKIPPED_GROUPS } from './destinations.ts';
import {
  CHARACTER_WORDS,
  type CharacterFormat,
  type OldListItem,
  PARAGRAPH_WORDS,
  type ParagraphFormat,
  runStyle,
  SPECIAL_CHARACTERS,
  unsupportedLook,
} from './formatting.ts';
import { Header } from './header.ts';
import { Lexer, type Token } from './lexer.ts';
import { type Attachments, readGraphic, readPicture } from './read-images.ts';
import { readInstruction } from './read-field.ts';
import { readMath } from './read-math.ts';
import { Structure } from './structure.ts';
import { RowFormat } from './table.ts';

interface Group {
  character: CharacterFormat;
  paragraph: ParagraphFormat;
  /** Where its text goes. A `note` is shown within the line; what is `muted` may still hold pictures and text boxes. */
  target: 'body' | 'note' | 'marker' | 'muted';
  link?: string;
  /** The instruction of the field that this group is in. */
  field?: Field;
  /** Whether its rows and cells are those of a table inside a table. */
  isNested?: boolean;
  imageDetails?: Attributes;
  run?: RunStyle;
  /** Not inherited. */
  onClose?: () => void;
}

const CODE_PAGE_WORDS = new Map(Object.entries({ ansi: 1252, mac: 10_000, pc: 437, pca: 850 }));

/** About what a token of an equation takes in memory, in bytes. */
const MATH_TOKEN_WEIGHT = 200;

class RtfReader {
  readonly #lexer: Lexer;
  readonly #header: Header;
  readonly #assembler: Assembler;
  readonly #structure: Structure;
  readonly #attachments: Attachments | undefined;
  /** Cocoa separates paragraphs, so a last `\par` opens an empty one. Other writers end every paragraph with it. */
  #openParagraph: 'none' | 'implied' | 'stated' = 'none';
  /** Cocoa follows each graphic with one character that stands for it. */
  #placeholderIsNext = false;
  /** A footnote opens with its number, which is dropped, and a space, which must go with it. */
  #noteIsEmpty = false;
  /** The paragraph format in force at the last text, which may be in a group that has closed since. */
  #lastFormat: ParagraphFormat | undefined;
  /** Counts texts and images, to tell whether a field held any. */
  #contents = 0;

  constructor(format: string, bytes: Uint8Array, context: ReadContext, attachments: Attachments | undefined) {
    this.#lexer = new Lexer(format, bytes);
    this.#header = new Header(this.#lexer);
    this.#assembler = new Assembler(format, context);
    this.#structure = new Structure(this.#header, this.#assembler);
    this.#attachments = attachments;
  }

  read(): AttributedText {
    const root: Group = { character: {}, paragraph: {}, target: 'body' };
    this.#lexer.next();
    this.#readGroups(root);
    const keepsEmpty = this.#header.cocoaVersion !== undefined && this.#openParagraph !== 'none';
    if (!this.#assembler.paragraphIsEmpty) this.#structure.endParagraph(this.#lastFormat ?? root.paragraph);
    else if (keepsEmpty) this.#structure.endParagraph(this.#openParagraph === 'stated' ? root.paragraph : {});
    this.#structure.endTable();
    if (this.#lexer.hasMore) this.#leftOut('What follows the closing brace of the document');
    return this.#assembler.finish();
  }

  #leftOut(what: string): void {
    this.#assembler.warn(contentLeftOut(what));
  }

  /** Mail nests thousands of groups, which is too deep to read by recursion. */
  #readGroups(root: Group): void {
    const open = [root];
    for (let isOptional = false; open.length > 0;) {
      const [token, group] = [this.#lexer.next(), open.at(-1)!];
      if (token.kind === 'open') {
        open.push({ ...group, onClose: undefined });
      } else if (token.kind === 'word') {
        const { word, parameter } = token;
        if (word !== '*' && !this.#readDestination(word, group, open.at(-2) ?? root)) {
          if (isOptional && word !== 'cs') this.#skipUnknown(word);
          else this.#obey(word, parameter, group);
        }
      } else if (token.kind !== 'close') {
        this.#characters(token, group);
      }
      if (token.kind !== 'bytes') isOptional = token.kind === 'word' && token.word === '*';
      // A destination may have read its group to the end.
      while (open.length > this.#lexer.depth) open.pop()!.onClose?.();
    }
  }

  #skipUnknown(word: string): void {
    if (mayBeVisible(word)) this.#leaveOut(`The text of the unknown group ${quoted(`\\${word}`)}`);
    else this.#lexer.skipGroup();
  }

  #characters(token: Token, group: Group): void {
    if (group.target === 'muted') return;
    const isPlaceholder =
      token.kind === 'bytes' ? token.bytes[0] === 0xac : token.kind === 'text' && token.text === '¬';
    if (this.#placeholderIsNext && isPlaceholder) {
      token = token.kind === 'bytes' ? { kind: 'bytes', bytes: token.bytes.subarray(1) } : { kind: 'text', text: '' };
    }
    this.#placeholderIsNext = false;
    this.#text(this.#header.textOf(token, group.character.font), group);
  }

  /** The style for content here, or nothing if the content is not to be shown. */
  #shownStyle(group: Group): RunStyle | undefined {
    const { hidden, deleted } = group.character;
    this.#contents++;
    if (hidden || deleted) {
      this.#leftOut(hidden ? 'Hidden text' : 'Text that a tracked change deletes');
      return undefined;
    }
    if (group.target !== 'note') this.#lastFormat = group.paragraph;
    return (group.run ??= runStyle(group.character, group.link, this.#header));
  }

  #text(text: string, group: Group): void {
    if (group.target === 'note' && this.#noteIsEmpty) this.#noteIsEmpty = (text = text.trimStart()) === '';
    if (group.target === 'marker') this.#structure.marker = `${this.#structure.marker ?? ''}${text}`.slice(0, 64);
    const run = text && (group.target === 'body' || group.target === 'note') && this.#shownStyle(group);
    if (!run) return;
    text.split(PARAGRAPH_END).forEach((line, index) => {
      if (index > 0) this.#endParagraph(group);
      this.#assembler.text(line, run);
    });
  }

  #endParagraph(group: Group): void {
    if (group.target === 'note') this.#text(' ', group);
    if (group.target !== 'body' || group.character.deleted) return;
    this.#structure.endParagraph(group.paragraph);
    this.#openParagraph = 'implied';
  }

  /** Acts on a word that is not the name of its group. */
  #obey(word: string, parameter: number | undefined, group: Group): void {
    const [character, paragraph] = [CHARACTER_WORDS.get(word), PARAGRAPH_WORDS.get(word)];
    if (character || word === 'plain') {
      group.character = character ? { ...group.character, ...character(parameter) } : {};
      group.run = undefined;
    } else if (paragraph) {
      group.paragraph = { ...group.paragraph, ...paragraph(parameter) };
    } else if (SPECIAL_CHARACTERS.has(word)) {
      this.#text(SPECIAL_CHARACTERS.get(word)!, group);
    } else if (CODE_PAGE_WORDS.has(word) || word === 'ansicpg') {
      this.#header.codePage = CODE_PAGE_WORDS.get(word) ?? (parameter || 1252);
    } else if (word === 'deff') {
      this.#header.defaultFont = parameter ?? 0;
    } else if (word === 'cocoartf') {
      this.#header.cocoaVersion = parameter ?? 0;
    } else {
      const look = unsupportedLook(word, parameter, this.#header);
      if (look) this.#assembler.warn(looksLeftOut(look));
      else if (COMPUTED_TEXT.has(word)) this.#leftOut('A date, time or page number that the file does not store');
      else this.#obeyStructure(word, parameter, group);
    }
  }

  #obeyStructure(word: string, parameter: number | undefined, group: Group): void {
    switch (word) {
      case 'pard':
        group.paragraph = {};
        if (this.#header.isOurs) this.#openParagraph = 'stated';
        return;
      case 'par':
        return this.#endParagraph(group);
      case 'sect':
      case 'page':
      case 'column':
        return this.#assembler.paragraphIsEmpty ? undefined : this.#endParagraph(group);
      case 'cell':
        this.#openParagraph = 'none';
        return group.target === 'body' ? this.#structure.endCell(group.paragraph) : this.#endParagraph(group);
      case 'row':
        return group.target === 'body' ? this.#structure.endRow() : undefined;
      case 'nestcell':
        this.#assembler.warn(nestedTable);
        return this.#endParagraph(group);
      case 'trowd':
        if (!group.isNested) this.#structure.row = new RowFormat();
        return;
      case 'glyphsynctable':
        return this.#structure.endTable();
      default:
        if (!group.isNested) this.#structure.row.obey(word, parameter, this.#header.colors);
    }
  }

  /** Acts on a word that says what its group holds, and returns whether it was one. Most read the group to its end. */
  #readDestination(word: string, group: Group, parent: Group): boolean {
    const [lexer, header] = [this.#lexer, this.#header];
    if (SKIPPED_GROUPS.has(word)) lexer.skipGroup();
    else if (LEFT_OUT_GROUPS.has(word)) this.#leaveOut(LEFT_OUT_GROUPS.get(word)!);
    else if (word === 'fonttbl') header.readFonts();
    else if (word === 'colortbl') header.readColors();
    else if (word === 'expandedcolortbl') header.readExpandedColors();
    else if (word === 'stylesheet') header.readStyles();
    else if (word === 'listtable' || word === 'listoverridetable') header.readLists();
    else if (word === 'generator') header.isOurs = header.readString().startsWith('Glyphsync');
    else return this.#readContent(word, group, parent) || this.#readExtras(word, parent);
    return true;
  }

  #leaveOut(what: string): void {
    let hasContent = false;
    for (let token, { depth } = this.#lexer; (token = this.#lexer.nextWithin(depth));) {
      if (token.kind === 'bytes') hasContent ||= token.bytes.some((byte) => byte > 0x20);
      else hasContent ||= token.kind === 'text' || token.kind === 'binary';
    }
    if (hasContent) this.#leftOut(what);
  }

  #readContent(word: string, group: Group, parent: Group): boolean {
    switch (word) {
      case 'field':
        this.#openField(group);
        break;
      case 'fldinst':
        parent.field = readInstruction(this.#lexer, this.#header);
        break;
      case 'fldrslt':
        Object.assign(group, { link: linkOfField(group.field?.instruction ?? '') ?? group.link, run: undefined });
        break;
      case 'moMath':
      case 'moMathPara':
        this.#readEquation(word, group);
        break;
      case 'nesttableprops':
        group.isNested = true;
        break;
      case 'listtext':
      case 'pntext':
        if (group.target === 'body') group.target = 'marker';
        break;
      case 'pn':
        parent.paragraph = { ...parent.paragraph, oldList: this.#readOldList() };
        break;
      case 'upr':
        // The same content follows twice: in a code page, and then in Unicode.
        if (this.#lexer.next().kind === 'open') this.#lexer.skipGroup();
        break;
      case 'footnote':
        this.#openNote(group);
        break;
      case 'object':
        this.#assembler.warn(unknownObject);
        group.target = 'muted';
        break;
      case 'shpinst':
      case 'do':
        this.#assembler.warn(flattened('Shapes were left out; their text and pictures were put in line.'));
        group.target = 'muted';
        break;
      case 'shptxt':
      case 'dptxbxtext':
      case 'result':
        group.target = 'body';
        break;
      case 'pict':
      case 'NeXTGraphic':
        this.#readImage(word, group);
        break;
      default:
        return word === 'ud' || word === 'shppict';
    }
    return true;
  }

  #readImage(word: string, group: Group): void {
    const found =
      word === 'pict'
        ? readPicture(this.#lexer, group.imageDetails)
        : readGraphic(this.#lexer, this.#header, this.#attachments, group.imageDetails);
    this.#placeholderIsNext = word !== 'pict';
    const run = group.target !== 'marker' && this.#shownStyle(group);
    if (run) this.#assembler.image(found, run);
  }

  #openField(group: Group): void {
    const before = this.#contents;
    group.field = undefined;
    group.onClose = () => {
      if (!group.field || this.#contents > before || group.target === 'muted') return;
      const family = this.#header.symbolFont(group.character.font);
      this.#text(textOfField({ ...group.field, family }, this.#assembler.warn), group);
    };
  }

  #readEquation(word: string, group: Group): void {
    this.#assembler.warn(formulaOnOneLine);
    const formula = readMath(word, this.#lexer, this.#header, () => this.#assembler.charge(MATH_TOKEN_WEIGHT));
    for (const { text, script } of formula) {
      this.#text(text, { ...group, character: { ...group.character, script }, run: undefined });
    }
  }

  #openNote(group: Group): void {
    this.#assembler.warn(notesInLine);
    const note: Group = { ...group, character: {}, run: undefined, target: 'note' };
    this.#text('[', note);
    this.#noteIsEmpty = true;
    Object.assign(group, note, { onClose: () => this.#text(']', note) });
  }

  #readOldList(): OldListItem | undefined {
    let item: OldListItem | undefined;
    let start = 1;
    for (let token, { depth } = this.#lexer; (token = this.#lexer.nextWithin(depth));) {
      if (token.kind !== 'word') continue;
      const { word, parameter = 1 } = token;
      if (word === 'pnstart') start = parameter;
      else if (word === 'pnlvlblt' || word === 'pnlvlbody') item = { isBullet: word === 'pnlvlblt', start, level: 0 };
      else if (word === 'pnlvl') item = { isBullet: false, start, level: parameter - 1 };
    }
    return item && { ...item, start };
  }

  /** Our own groups. Each describes the group that it is in. */
  #readExtras(word: string, parent: Group): boolean {
    const read = (): Attributes => this.#assembler.extras(this.#header.readString());
    if (word === 'glyphsyncparagraph') parent.paragraph = { ...parent.paragraph, extras: read() };
    else if (word === 'glyphsyncimage') parent.imageDetails = read();
    else if (word === 'glyphsyncrun')
      Object.assign(parent, { character: { ...parent.character, extras: read() }, run: undefined });
    else return false;
    return true;
  }
}

/** `format` is the name for messages. Without `attachments`, a graphic that the text names is reported as missing. */
export function readRtf(
  format: string,
  bytes: Uint8Array,
  context: ReadContext,
  attachments?: Attachments,
): AttributedText {
  return new RtfReader(format, bytes, context, attachments).read();
}
