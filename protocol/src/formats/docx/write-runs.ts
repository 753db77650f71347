import {
  type Attributes,
  type CharacterStyle,
  filterAttributes,
  type ParagraphStyle,
  type Span,
} from '../../text/index.ts';
import type { WriteContext } from '../format.ts';
import { impliedLook, splitStyle } from '../shared/word-processing/character-style.ts';
import type { ExportedImages } from '../shared/word-processing/exported-images.ts';
import { roundedLook, withinPage } from './additions.ts';
import { escapeXml, fonts, group, property, size, tag, twips, UNWRITABLE } from './markup.ts';
import type { AdditionsWriter } from './write-additions.ts';
import type { ImageWriter } from './write-images.ts';
import type { Relationships } from './write-package.ts';

interface WrittenRun {
  /** The `w:rPr`. */
  readonly properties: string;
  readonly fontSize: number;
  readonly link: string | undefined;
  readonly extras: Attributes;
  readonly exactLook: Attributes;
}

export interface RunServices {
  readonly images: ExportedImages;
  readonly drawings: ImageWriter;
  readonly additions: AdditionsWriter;
  readonly relationships: Relationships;
  readonly context: WriteContext;
}

const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}]/u;

const digits = (color: string | undefined): string | undefined => color?.slice(1).toUpperCase();

/** Only what the styles of the paragraph and the run do not say already. */
function propertiesOf(
  look: CharacterStyle,
  implied: CharacterStyle,
  style: string | undefined,
  isRtl: boolean,
): string {
  const bold = look.bold !== implied.bold;
  return group(
    'rPr',
    property('rStyle', style),
    look.fontFamily !== implied.fontFamily && fonts(look.fontFamily!),
    property('b', bold) + property('bCs', bold),
    property('i', look.italic) + property('iCs', look.italic),
    property('strike', look.strikethrough),
    property('color', digits(look.color)),
    property('spacing', look.kern && twips(look.kern)),
    property('position', look.baselineOffset && look.baselineOffset * 2),
    look.fontSize !== implied.fontSize && size(look.fontSize!),
    look.underline && tag('w:u', { 'w:val': 'single', 'w:color': digits(look.underlineColor) }),
    look.backgroundColor &&
      tag('w:shd', { 'w:val': 'clear', 'w:color': 'auto', 'w:fill': digits(look.backgroundColor) }),
    property('vertAlign', look.script && `${look.script}script`),
    property('rtl', isRtl),
  );
}

export class RunWriter {
  readonly #services: RunServices;
  readonly #known = new Map<string, WrittenRun>();

  constructor(services: RunServices) {
    this.#services = services;
  }

  write(spans: readonly Span[], { block, direction }: ParagraphStyle): string {
    const { images, drawings, additions } = this.#services;
    let [markup, linked] = ['', ''];
    let openLink: string | undefined;
    for (const { text, attributes, use } of spans.map((span) => images.resolve(span))) {
      const run = this.#run(attributes, block, direction === 'rtl' && RIGHT_TO_LEFT.test(text));
      if (run.link !== openLink) [markup, linked, openLink] = [markup + this.#link(openLink, linked), '', run.link];
      const content = use ? drawings.drawing(use, run.fontSize) : this.#characters(text);
      const extras =
        use?.size && withinPage(use.size).width < use.size.width ? { ...run.extras, ...use.size } : run.extras;
      linked += additions.mark(
        'Run',
        extras,
        additions.mark('Look', run.exactLook, `<w:r>${run.properties}${content}</w:r>`),
      );
    }
    return markup + this.#link(openLink, linked);
  }

  #link(address: string | undefined, runs: string): string {
    if (address === undefined) return runs;
    if (/^#./.test(address)) return tag('w:hyperlink', { 'w:anchor': address.slice(1) }, runs);
    // Word refuses the whole file if a relationship's target is not an address, while a field may hold anything.
    if (!URL.canParse(address)) return tag('w:fldSimple', { 'w:instr': `HYPERLINK "${address}"` }, runs);
    return tag('w:hyperlink', { 'r:id': this.#services.relationships.idOf('hyperlink', address) }, runs);
  }

  #characters(text: string): string {
    if (text.search(UNWRITABLE) >= 0) {
      const message = 'A Word document cannot hold control characters, so each became U+FFFD.';
      this.#services.context.warn({ code: 'lost-character', message });
    }
    const parts = text.split(/([\t\r\u2028\u2029])/).map((part, index) => {
      if (index % 2 === 1) return part === '\t' ? '<w:tab/>' : '<w:br/>';
      return part && `<w:t xml:space="preserve">${escapeXml(part)}</w:t>`;
    });
    return parts.join('');
  }

  #run(attributes: Attributes, block: ParagraphStyle['block'], isRtl: boolean): WrittenRun {
    const key = JSON.stringify([attributes, block, isRtl]);
    if (!this.#known.has(key)) {
      const { look, extras, custom } = splitStyle(attributes, block, this.#services.context);
      const rounded = roundedLook(look);
      const isCode = extras.code === true;
      const style = isCode ? 'VerbatimChar' : look.link && 'Hyperlink';
      this.#known.set(key, {
        properties: propertiesOf({ ...look, ...rounded }, impliedLook(block, isCode), style, isRtl),
        fontSize: look.fontSize!,
        link: look.link,
        extras: { ...filterAttributes(extras, (name) => name !== 'code'), ...custom },
        exactLook: filterAttributes(look, (name) => name in rounded && rounded[name] !== (look as Attributes)[name]),
      });
    }
    return this.#known.get(key)!;
  }
}
