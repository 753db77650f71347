// Reads a Word document, strict or transitional, block by block.
import type { AttributedText, Attributes } from '../../text/index.ts';
import type { ReadContext } from '../format.ts';
import { child, childrenNamed, descendants, switchOf, valueOf, type XmlElement } from '../shared/files/xml-element.ts';
import { cellAttributes } from '../shared/tables.ts';
import { contentLeftOut, looksLeftOut, nestedTable } from '../shared/warnings.ts';
import { Assembler } from '../shared/word-processing/assembler.ts';
import { Numbering } from './numbering.ts';
import { Package, type Part } from './package.ts';
import { layered, type Properties, propertiesOf } from './properties.ts';
import { Additions } from './read-additions.ts';
import { type RunBase, RunStyles } from './read-characters.ts';
import { chosenContent } from './read-drawing.ts';
import { type Findings, InlineReader, VISIT_WEIGHT } from './read-inline.ts';
import { type FoundParagraph, Paragraphs } from './read-paragraphs.ts';
import { cellsOf, widthsOf } from './read-table.ts';
import { type Style, Styles } from './styles.ts';
import { Theme } from './theme.ts';
import { isChange, isDeletion, trackedChanges } from './tracked-changes.ts';

interface Scope {
  readonly part: Part;
  /** Inside a note, all paragraphs run on in the line that refers to it. */
  readonly isNote?: boolean;
  readonly cell?: Attributes;
  /** What the table gives the runs of this cell. */
  readonly run: Properties;
  readonly fill?: string;
}

const NO_PROPERTIES: Properties = {};

/** Elements that may stand among paragraphs and hold more of them. */
const holdsBlocks = (element: XmlElement): boolean =>
  element.children.some(
    (inner) => inner.name === 'w:p' || inner.name === 'w:tbl' || (inner.name !== 'w:r' && holdsBlocks(inner)),
  );

class DocxReader {
  readonly #files: Package;
  readonly #assembler: Assembler;
  readonly #styles: Styles;
  readonly #theme: Theme;
  readonly #inline: InlineReader;
  readonly #paragraphs: Paragraphs;
  readonly #notes = new Map<string, ReadonlyMap<string | undefined, XmlElement>>();
  readonly #bases = new WeakMap<Properties, Map<string, RunBase>>();
  /** A paragraph whose end was deleted, so that its text goes on in the next. */
  #unended: FoundParagraph | undefined;
  #isInNote = false;
  #tables = 0;

  constructor(bytes: Uint8Array, context: ReadContext) {
    const files = (this.#files = new Package(bytes));
    const assembler = (this.#assembler = new Assembler('docx', context));
    const additions = new Additions(files, assembler);
    this.#styles = new Styles(files.partOf('styles')?.root);
    this.#theme = new Theme(files.partOf('theme')?.root, files.partOf('settings')?.root);
    const numbering = new Numbering(files.partOf('numbering')?.root, this.#styles);
    this.#paragraphs = new Paragraphs(assembler, numbering, additions.isPresent);
    const runs = new RunStyles(this.#styles, this.#theme, assembler.warn);
    this.#inline = new InlineReader({
      files,
      assembler,
      additions,
      runs,
      readNote: (kind, id) => this.#note(kind, id),
    });
  }

  read(): AttributedText {
    const { main } = this.#files;
    for (const body of childrenNamed(main.root, 'w:body')) this.#blocks(body, { part: main, run: NO_PROPERTIES });
    this.#endUnended();
    for (const kind of ['header', 'footer']) {
      const roots = this.#files.pathsOf(kind).map((path) => this.#files.part(path)?.root);
      const shows = (name: string): boolean =>
        roots.some((root) => descendants(root, name).some(({ text, children }) => text.trim() || children.length > 0));
      if (['w:t', 'w:drawing', 'w:pict', 'w:instrText'].some(shows))
        this.#assembler.warn(contentLeftOut(`A page ${kind}`));
    }
    return this.#assembler.finish();
  }

  #blocks(parent: XmlElement | undefined, scope: Scope): void {
    parent?.children.forEach((element, index, siblings) => {
      const { name } = element;
      this.#assembler.charge(VISIT_WEIGHT);
      if (name === 'w:p') {
        // A cell must end with a paragraph, so Word adds one after a table inside it.
        this.#paragraph(element, scope, scope.cell !== undefined && siblings[index - 1]?.name === 'w:tbl');
      } else if (name === 'w:tbl') {
        this.#table(element, scope);
      } else if (name === 'mc:AlternateContent' && holdsBlocks(element)) {
        this.#blocks(chosenContent(element), scope);
      } else if (!isDeletion(element) && holdsBlocks(element)) {
        if (isChange(element)) this.#assembler.warn(trackedChanges);
        this.#blocks(element, scope);
      } else {
        // An equation, or a run that lacks its paragraph.
        this.#paragraph({ name: 'w:p', attributes: {}, children: [element], text: '' }, scope, true);
      }
    });
  }

  #baseOf(style: Style, { run }: Scope, fill: string | undefined): RunBase {
    if (!this.#bases.has(run)) this.#bases.set(run, new Map());
    const [known, key] = [this.#bases.get(run)!, `${fill} ${style.id}`];
    if (!known.has(key))
      known.set(key, { properties: layered(layered(this.#styles.defaults.run, run), style.run), fill });
    return known.get(key)!;
  }

  #fillOf(shading: Properties['shd'], isReported = true): string | undefined {
    const fill = shading && this.#theme.fill(shading);
    if (!fill || fill === '#ffffff') return undefined;
    if (isReported) this.#assembler.warn(looksLeftOut('Paragraph backgrounds'));
    return fill;
  }

  #paragraph(element: XmlElement, scope: Scope, onlyIfFilled: boolean): void {
    const stated = child(element, 'w:pPr');
    const style = this.#styles.get('paragraph', valueOf(stated, 'w:pStyle'));
    const [inherited, own] = [layered(this.#styles.defaults.paragraph, style.paragraph), propertiesOf(stated)];
    const fill = this.#fillOf(own.shd ?? inherited.shd, !style.role) ?? scope.fill;
    const findings: Findings = { boxes: [] };
    this.#inline.children(element, { part: scope.part, base: this.#baseOf(style, scope, fill), findings });

    const mark = child(stated, 'w:rPr');
    if (mark?.children.some(isChange)) this.#assembler.warn(trackedChanges);
    const found = { style, inherited, own, cell: scope.cell, extras: findings.extras, hasLine: findings.hasLine };
    const isScaffold = onlyIfFilled || style.role === 'gap' || findings.boxes.length > 0 || switchOf(mark, 'w:vanish');
    if (scope.isNote) {
      this.#inline.separate(' ');
    } else if (mark?.children.some(isDeletion)) {
      this.#unended = found;
    } else if (!isScaffold || (!this.#assembler.paragraphIsEmpty && !(onlyIfFilled && this.#unended))) {
      this.#end(found);
    }
    for (const box of findings.boxes) this.#blocks(box, scope);
  }

  #end(paragraph: FoundParagraph): void {
    this.#paragraphs.end(paragraph);
    this.#inline.endParagraph();
    this.#unended = undefined;
  }

  #endUnended(): void {
    if (this.#unended && !this.#assembler.paragraphIsEmpty) this.#end(this.#unended);
    this.#unended = undefined;
  }

  #table(table: XmlElement, scope: Scope): void {
    const isFlattened = scope.cell ?? scope.isNote;
    if (scope.cell) this.#assembler.warn(nestedTable);
    if (!isFlattened) this.#endUnended();
    const number = isFlattened ? 0 : ++this.#tables;
    if (!isFlattened) this.#assembler.tables.setWidths(cellAttributes(number, 1, 1), widthsOf(table));
    for (const { element, row, column, run, shading, shape } of cellsOf(table, this.#styles, this.#assembler.warn)) {
      const cell = isFlattened ? scope.cell : cellAttributes(number, row, column);
      const color = this.#fillOf(shading, Boolean(isFlattened));
      if (!isFlattened) this.#assembler.tables.set(cell!, { ...shape, color });
      const before = this.#assembler.paragraphCount;
      this.#blocks(element, { ...scope, cell, run, fill: color ?? scope.fill });
      if (scope.isNote) continue;
      this.#endUnended();
      if (this.#assembler.paragraphCount === before) this.#assembler.endParagraph(cell);
    }
  }

  #note(kind: 'footnote' | 'endnote', id: string | undefined): void {
    const part = this.#files.partOf(`${kind}s`);
    if (!this.#notes.has(kind)) {
      this.#notes.set(kind, new Map(childrenNamed(part?.root, `w:${kind}`).map((note) => [note.attributes.id, note])));
    }
    const note = this.#notes.get(kind)!.get(id);
    // A note that refers to a note could refer to itself.
    if (!part || !note || this.#isInNote) return this.#assembler.warn(contentLeftOut('A note that cannot be found'));
    this.#isInNote = true;
    this.#blocks(note, { part, isNote: true, run: NO_PROPERTIES });
    this.#isInNote = false;
  }
}

export const readDocx = (bytes: Uint8Array, context: ReadContext): AttributedText =>
  new DocxReader(bytes, context).read();
