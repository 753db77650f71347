// The formatting of a run or a paragraph, as layers: the document's defaults, styles, and what the text itself states.
import type { XmlElement } from '../shared/files/xml-element.ts';

/** The attributes of each property, by its name without `w:`. */
export type Properties = Readonly<Record<string, XmlElement['attributes'] | undefined>>;

export const TWIPS_PER_POINT = 20;
export const EMUS_PER_POINT = 12_700;

/** Properties whose attributes are inherited one by one, and which of those take each other's place. */
const MERGED = new Map(
  Object.entries({
    rFonts: [
      ['ascii', 'asciiTheme'],
      ['hAnsi', 'hAnsiTheme'],
    ],
    ind: [
      ['left', 'start'],
      ['firstLine', 'hanging'],
    ],
  }),
);

/** Those that the reader looks at, so that a set of properties has a bounded size. */
const KNOWN = new Set(
  `b bCs i iCs u strike dstrike vertAlign color highlight shd rFonts sz szCs spacing position vanish caps smallCaps rtl
  cs outline shadow emboss imprint jc bidi ind outlineLvl numId ilvl top bottom left right start end`.split(/\s+/),
);

/** From a `w:rPr` or a `w:pPr`. Numbering and borders are taken out of their wrappers. */
export function propertiesOf(element: XmlElement | undefined): Properties {
  const properties: Record<string, XmlElement['attributes']> = {};
  for (const property of element?.children ?? []) {
    const isWrapper = property.name === 'w:numPr' || property.name === 'w:pBdr';
    for (const { name, attributes } of isWrapper ? property.children : [property]) {
      if (name.startsWith('w:') && KNOWN.has(name.slice(2))) properties[name.slice(2)] = attributes;
    }
  }
  return properties;
}

export function layered(under: Properties, over: Properties): Properties {
  const properties = { ...under, ...over };
  for (const [name, rivals] of MERGED) {
    const [below, above] = [under[name], over[name]];
    if (!below || !above) continue;
    const kept = rivals.flatMap((keys) =>
      keys.map((key) => [key, (keys.some((own) => own in above) ? above : below)[key]]),
    );
    properties[name] = Object.fromEntries(kept.filter(([, value]) => value !== undefined));
  }
  return properties;
}

export const isOn = (property: XmlElement['attributes'] | undefined): boolean =>
  property !== undefined && !/^(0|false|off|none|nil)$/i.test(property.val ?? '');

const POINTS_PER_UNIT = new Map(
  Object.entries({ pt: 1, pc: 12, pi: 12, in: 72, cm: 72 / 2.54, mm: 72 / 25.4, px: 0.75 }),
);

/** A length in points. It has a unit, as in strict files, or counts `perPoint`ths of a point. */
export function lengthOf(value: string | undefined, perPoint: number): number | undefined {
  const [, number, unit] = /^\s*(-?[\d.]+)([a-z]{2})?\s*$/.exec(value ?? '') ?? [];
  const points = unit ? Number(number) * POINTS_PER_UNIT.get(unit)! : Number(number) / perPoint;
  return Number.isFinite(points) ? Math.round(points * 100) / 100 : undefined;
}

export function wholeNumber(value: string | undefined): number | undefined {
  return /^\s*\d{1,9}\s*$/.test(value ?? '') ? Number(value) : undefined;
}
