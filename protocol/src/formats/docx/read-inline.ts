// The content of a paragraph. An element that is not known here gives whatever text lies inside it.
import { child, type XmlElement } from '../shared/files/xml-element.ts';
import { fromSymbolFont, isSymbolFont } from '../shared/symbol-fonts.ts';
import { contentLeftOut, formulaOnOneLine, notesInLine } from '../shared/warnings.ts';
import type { Assembler } from '../shared/word-processing/assembler.ts';
import { type Field, linkOfField, textOfField } from '../shared/word-processing/fields.ts';
import { readOfficeMath } from '../shared/word-processing/office-math.ts';
import { type BookmarkKind, parseBookmark } from './additions.ts';
import type { Package, Part } from './package.ts';
import type { Additions } from './read-additions.ts';
import type { Run, RunBase, RunMarks, RunStyles } from './read-characters.ts';
import { chosenContent, readDrawing } from './read-drawing.ts';
import { Fields } from './read-fields.ts';
import { isChange, isDeletion, trackedChanges } from './tracked-changes.ts';
import type { Attributes } from '../../text/index.ts';

/** What a paragraph's content asks of the paragraph. */
export interface Findings {
  readonly boxes: XmlElement[];
  hasLine?: boolean;
  extras?: Attributes;
}

export interface InlineScope {
  readonly part: Part;
  readonly base: RunBase;
  readonly findings: Findings;
  readonly link?: string;
  /** The `w:rPr` of the run. */
  readonly own?: XmlElement;
}

export interface InlineServices {
  readonly files: Package;
  readonly assembler: Assembler;
  readonly additions: Additions;
  readonly runs: RunStyles;
  /** Reads the paragraphs of a footnote or an endnote into the current one. */
  readNote(kind: 'footnote' | 'endnote', id: string | undefined): void;
}

const CHARACTERS = new Map(
  Object.entries({
    'w:tab': '\t',
    'w:ptab': '\t',
    'w:cr': '\u2028',
    'w:noBreakHyphen': '\u2011',
    'w:softHyphen': '\u00ad',
  }),
);

const COMPUTED_TEXT = /^w:(pgNum|(day|month|year)(Short|Long))$/;

/** A note may be referred to any number of times, so each element that is read counts towards the limit. */
export const VISIT_WEIGHT = 20;

export class InlineReader {
  readonly #services: InlineServices;
  readonly #assembler: Assembler;
  readonly #fields = new Fields();
  /** Glyphsync's bookmarks that are open in this paragraph. */
  readonly #marks = new Map<BookmarkKind, { id: string | undefined; attributes: Attributes | undefined }>();
  /** Counts texts and images, to tell whether a field held any. */
  #contents = 0;
  /** What goes before the next content, if any comes: the break of a page, or the space between a note's paragraphs. */
  #separator = '';
  #trimsSpace = false;

  constructor(services: InlineServices) {
    this.#services = services;
    this.#assembler = services.assembler;
  }

  /** The next content follows `separator`, without the spaces that it starts with. */
  separate(separator: string): void {
    if (!this.#trimsSpace) this.#separator = separator;
    this.#trimsSpace = true;
  }

  endParagraph(): void {
    this.#marks.clear();
    [this.#separator, this.#trimsSpace] = ['', false];
  }

  children(parent: XmlElement | undefined, scope: InlineScope): void {
    for (const element of parent?.children ?? []) this.element(element, scope);
  }

  element(element: XmlElement, scope: InlineScope): void {
    const { name, attributes, text } = element;
    this.#assembler.charge(VISIT_WEIGHT);
    switch (name) {
      case 'w:r':
        return this.children(element, { ...scope, own: child(element, 'w:rPr') });
      case 'w:t':
        // Line ends in the XML are only its layout.
        return this.#text(attributes.space !== 'preserve' && text.includes('\n') ? text.trim() : text, scope);
      case 'w:br':
        if (attributes.type !== 'page' && attributes.type !== 'column') this.#text('\u2028', scope);
        else if (!this.#assembler.paragraphIsEmpty) this.#separator = '\u2028';
        return;
      case 'w:sym':
        return this.#symbol(element, scope);
      case 'w:hyperlink': {
        const address = scope.part.relationships.get(attributes['r:id'])?.target ?? '';
        return this.children(element, { ...scope, link: address + (attributes.anchor ? `#${attributes.anchor}` : '') });
      }
      case 'w:fldSimple': {
        const [instruction, before] = [attributes.instr ?? '', this.#contents];
        this.children(element, { ...scope, link: linkOfField(instruction) ?? scope.link });
        return this.#emptyField(this.#contents === before ? { instruction } : undefined, scope);
      }
      case 'w:fldChar':
        return this.#emptyField(this.#fields.mark(element, this.#contents), scope);
      case 'w:fldData':
        return;
      case 'w:instrText':
        return this.#fields.instruct(text);
      case 'w:drawing':
      case 'w:pict':
      case 'w:object':
        return this.#drawing(element, scope);
      case 'm:oMath':
      case 'm:oMathPara':
        this.#assembler.warn(formulaOnOneLine);
        for (const part of readOfficeMath(element)) this.#text(part.text, scope, part.script);
        return;
      case 'w:footnoteReference':
      case 'w:endnoteReference':
        return this.#note(name === 'w:footnoteReference' ? 'footnote' : 'endnote', attributes.id, scope);
      case 'w:ruby':
        this.children(child(element, 'w:rubyBase'), scope);
        this.#text('(', scope);
        this.children(child(element, 'w:rt'), scope);
        return this.#text(')', scope);
      case 'w:bookmarkStart':
      case 'w:bookmarkEnd':
        return this.#bookmark(element, scope);
      case 'mc:AlternateContent':
        return this.children(chosenContent(element), scope);
      case 'w:commentReference':
        return this.#assembler.warn(contentLeftOut('A comment'));
      case 'w:altChunk':
      case 'w:subDoc':
      case 'w:contentPart':
        return this.#assembler.warn(
          contentLeftOut('A file inside the document, which Word makes part of it on saving,'),
        );
      default:
        return this.#other(element, scope);
    }
  }

  #other(element: XmlElement, scope: InlineScope): void {
    const { name, text, children } = element;
    if (isChange(element) || (name.endsWith('Pr') && children.some(isChange))) this.#assembler.warn(trackedChanges);
    if (name.endsWith('Pr') || isDeletion(element)) return;
    if (COMPUTED_TEXT.test(name))
      this.#assembler.warn(contentLeftOut('A date or page number that the file does not store'));
    this.#text(CHARACTERS.get(name) ?? text.trim(), scope);
    this.children(element, scope);
  }

  /** The style for content here, or nothing if that is hidden. */
  #shown({ base, own, link }: InlineScope, more?: RunMarks): Run | undefined {
    const run = this.#services.runs.get(base, own, {
      link: more?.link ?? (link || this.#fields.link),
      script: more?.script,
      extras: this.#marks.get('Run')?.attributes,
      exactLook: this.#marks.get('Look')?.attributes,
    });
    this.#contents++;
    if (run.isHidden) {
      this.#assembler.warn(contentLeftOut('Hidden text'));
      return undefined;
    }
    if (this.#separator) this.#assembler.text(this.#separator, run);
    [this.#separator, this.#trimsSpace] = ['', false];
    return run;
  }

  #text(text: string, scope: InlineScope, script?: RunMarks['script']): void {
    const wanted = this.#trimsSpace ? text.trimStart() : text;
    const run = wanted && this.#shown(scope, { script });
    if (!run) return;
    const line = wanted.replace(/[\r\n\u2029]/g, ' ');
    this.#assembler.text(run.symbols ? fromSymbolFont(run.symbols, line) : line, run);
  }

  #symbol({ attributes: { font, char = '' } }: XmlElement, scope: InlineScope): void {
    const code = Number.parseInt(char, 16);
    const run = code >= 32 && code <= 0x10ffff && this.#shown(scope);
    if (!run) return;
    const character = String.fromCodePoint(code).replace('\u2029', ' ');
    if (isSymbolFont(font)) this.#assembler.text(fromSymbolFont(font, character), run);
    else this.#assembler.text(character, { ...run, look: { ...run.look, fontFamily: font } });
  }

  #emptyField(field: Field | undefined, scope: InlineScope): void {
    if (!field) return;
    const { symbols: family } = this.#services.runs.get(scope.base, scope.own, {});
    const text = textOfField({ ...field, family }, this.#assembler.warn);
    const run = text && this.#shown(scope);
    if (run) this.#assembler.text(text.replace(/[\r\n]/g, ' '), run);
  }

  #drawing(element: XmlElement, scope: InlineScope): void {
    const { files, additions } = this.#services;
    const extras = this.#marks.get('Run')?.attributes;
    for (const drawn of readDrawing(element, {
      files,
      additions,
      part: scope.part,
      extras,
      warn: this.#assembler.warn,
    })) {
      if (drawn.kind === 'text') this.#text(drawn.text, scope);
      else if (drawn.kind === 'line') scope.findings.hasLine = true;
      else if (drawn.kind === 'box') scope.findings.boxes.push(drawn.content);
      else {
        const run = this.#shown(scope, { link: drawn.link });
        if (run) this.#assembler.image(drawn.image, run);
      }
    }
  }

  #note(kind: 'footnote' | 'endnote', id: string | undefined, scope: InlineScope): void {
    this.#assembler.warn(notesInLine);
    // Not in the style of the mark, which is raised.
    const plain = { ...scope, own: undefined };
    this.#text('[', plain);
    this.separate('');
    this.#services.readNote(kind, id);
    this.#separator = '';
    this.#text(']', plain);
  }

  #bookmark({ name, attributes: { id, name: title } }: XmlElement, { findings }: InlineScope): void {
    if (name === 'w:bookmarkEnd') {
      for (const [kind, mark] of this.#marks) if (mark.id === id) this.#marks.delete(kind);
      return;
    }
    const ours = parseBookmark(title);
    if (!ours) return;
    const attributes = this.#services.additions.attributes(ours.index);
    if (ours.kind === 'Paragraph') findings.extras ??= attributes;
    else this.#marks.set(ours.kind, { id, attributes });
  }
}
