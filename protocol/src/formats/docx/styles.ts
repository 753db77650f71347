// A file's named styles, each with all that it inherits.
import { child, childrenNamed, valueOf, type XmlElement } from '../shared/files/xml-element.ts';
import { isOn, layered, type Properties, propertiesOf } from './properties.ts';

/** What a style means beyond its look. It is known by its name, which Word stores in English in every language. */
export type Role = 'quote' | 'code' | 'link' | 'gap' | 'header';

const ROLES: readonly (readonly [RegExp, Role])[] = [
  [/^((intense |block )?quote|quotations|block (text|quotation))$/i, 'quote'],
  [
    /^(source (code|text)|verbatim char|html (code|preformatted)|preformatted text|(inline )?code( block| char)?)$/i,
    'code',
  ],
  [/^(hyperlink|internet link)$/i, 'link'],
  [/^table gap$/i, 'gap'],
  [/^table with header$/i, 'header'],
];

export interface Style {
  readonly id?: string;
  readonly role?: Role;
  readonly run: Properties;
  readonly paragraph: Properties;
  /** Of a table style: what it gives all cells, under `wholeTable`, and those of one part, such as `firstRow`. */
  readonly parts: ReadonlyMap<string, { readonly run: Properties; readonly shading: Properties['shd'] }>;
}

const NO_STYLE: Style = { run: {}, paragraph: {}, parts: new Map() };

export const TABLE_PARTS = ['wholeTable', 'firstCol', 'lastCol', 'firstRow', 'lastRow'] as const;

/** Word follows a longer chain of styles no further either. It also ends a loop. */
const LONGEST_CHAIN = 50;

/** Set by both a paragraph's style and a character style, these cancel out: emphasis in italic text is upright. */
const TOGGLES = ['b', 'bCs', 'i', 'iCs', 'strike', 'caps', 'smallCaps', 'vanish'];

export function withCharacterStyle(under: Properties, { run }: Style): Properties {
  const toggled = TOGGLES.filter((name) => run[name]).map((name) => [
    name,
    { val: String(isOn(run[name]) !== isOn(under[name])) },
  ]);
  return layered(under, { ...run, ...Object.fromEntries(toggled) });
}

function partsOf(element: XmlElement, inherited: Style['parts']): Style['parts'] {
  const parts = new Map(inherited);
  for (const part of [element, ...childrenNamed(element, 'w:tblStylePr')]) {
    const name = part === element ? 'wholeTable' : TABLE_PARTS.find((known) => known === part.attributes.type);
    if (!name) continue;
    const run = layered(parts.get(name)?.run ?? {}, propertiesOf(child(part, 'w:rPr')));
    parts.set(name, { run, shading: child(child(part, 'w:tcPr'), 'w:shd')?.attributes ?? parts.get(name)?.shading });
  }
  return parts;
}

export class Styles {
  readonly defaults: Pick<Style, 'run' | 'paragraph'>;
  readonly #elements = new Map<string | undefined, XmlElement>();
  readonly #defaultIds = new Map<string | undefined, string | undefined>();
  readonly #resolved = new Map<string | undefined, Style>();

  constructor(root: XmlElement | undefined) {
    const defaults = child(root, 'w:docDefaults');
    this.defaults = {
      run: propertiesOf(child(child(defaults, 'w:rPrDefault'), 'w:rPr')),
      paragraph: propertiesOf(child(child(defaults, 'w:pPrDefault'), 'w:pPr')),
    };
    for (const style of childrenNamed(root, 'w:style')) {
      const { styleId = '', type, default: isDefault = '0' } = style.attributes;
      this.#elements.set(styleId, style);
      if (isOn({ val: isDefault })) this.#defaultIds.set(type, styleId);
    }
  }

  /** The style of that id, or else the default one of its type. */
  get(type: 'paragraph' | 'character' | 'table' | 'numbering', id: string | undefined): Style {
    const isKnown = this.#elements.has(id) || /^Heading[1-9]$/.test(id ?? '');
    return this.#resolve(isKnown ? id : this.#defaultIds.get(type), 0);
  }

  #resolve(id: string | undefined, depth: number): Style {
    if (id === undefined || depth > LONGEST_CHAIN) return NO_STYLE;
    if (this.#resolved.has(id)) return this.#resolved.get(id)!;
    const element = this.#elements.get(id);
    const base = this.#resolve(valueOf(element, 'w:basedOn'), depth + 1);
    const name = valueOf(element, 'w:name') ?? id;
    const level = /^title$/i.test(name) ? '1' : /^heading ?([1-9])$/i.exec(name)?.[1];
    // A subtitle is often based on the title, and is no heading.
    const outline = /^subtitle$/i.test(name) ? '9' : level && String(Number(level) - 1);
    const own = { ...propertiesOf(child(element, 'w:pPr')), ...(outline && { outlineLvl: { val: outline } }) };
    const style = {
      id,
      role: ROLES.find(([pattern]) => pattern.test(name))?.[1] ?? base.role,
      run: layered(base.run, propertiesOf(child(element, 'w:rPr'))),
      paragraph: layered(base.paragraph, own),
      parts: element?.attributes.type === 'table' ? partsOf(element, base.parts) : base.parts,
    };
    this.#resolved.set(id, style);
    return style;
  }
}
