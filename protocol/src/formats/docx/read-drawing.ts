// Takes the pictures and the text out of a drawing, in DrawingML or in the older VML.
import { type Attributes, pictureSize } from '../../text/index.ts';
import type { FormatWarning } from '../format.ts';
import { child, descendants, type XmlElement } from '../shared/files/xml-element.ts';
import { contentLeftOut, flattened, looksLeftOut, quoted, unknownObject } from '../shared/warnings.ts';
import type { FoundImage } from '../shared/word-processing/assembler.ts';
import { withinPage } from './additions.ts';
import type { Package, Part } from './package.ts';
import { EMUS_PER_POINT, lengthOf } from './properties.ts';
import type { Additions } from './read-additions.ts';

export type Drawn =
  | { readonly kind: 'image'; readonly image: FoundImage; readonly link?: string }
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'box'; readonly content: XmlElement }
  | { readonly kind: 'line' };

export interface DrawingContext {
  readonly files: Package;
  readonly part: Part;
  readonly additions: Additions;
  /** What Glyphsync added to the run. */
  readonly extras: Attributes | undefined;
  warn(this: void, warning: FormatWarning): void;
}

/** What the elements around a picture say of it. */
interface Frame {
  readonly name?: string;
  readonly description?: string;
  readonly link?: string;
  readonly size?: Attributes;
}

const shapesLeftOut = flattened('Shapes and text boxes were left out; their text and pictures were put in line.');

const sizeOf = (width: number | undefined, height: number | undefined): Attributes | undefined =>
  width && height ? { width, height } : undefined;

const extentOf = (extent: XmlElement | undefined): Attributes | undefined =>
  sizeOf(lengthOf(extent?.attributes.cx, EMUS_PER_POINT), lengthOf(extent?.attributes.cy, EMUS_PER_POINT));

function vmlFrame({ attributes: { style = '', alt, href } }: XmlElement): Frame {
  // Inside a group, a length without a unit is in the group's own coordinates.
  const side = (name: string): number | undefined =>
    lengthOf(new RegExp(`(?:^|;)\\s*${name}:\\s*([\\d.]+[a-z]{2})`).exec(style)?.[1], 1);
  return { description: alt, link: href, size: sizeOf(side('width'), side('height')) };
}

/** Of two forms of the same content: the newer for the drawings that are known here, and otherwise the older. */
export function chosenContent(alternatives: XmlElement): XmlElement | undefined {
  const [choice, fallback] = [child(alternatives, 'mc:Choice'), child(alternatives, 'mc:Fallback')];
  return /^wp[sgc]$/.test(choice?.attributes.Requires ?? '') || !fallback?.children.length ? choice : fallback;
}

function pictureOf(id: string | undefined, frame: Frame, context: DrawingContext): Drawn {
  const { files, part, additions, extras, warn } = context;
  const { description = '', link, size } = frame;
  const source = part.relationships.get(id);
  if (source && source.path === undefined) {
    warn({
      code: 'remote-image',
      message: `The image at ${quoted(source.target)} is not in the file and was not fetched.`,
    });
    return { kind: 'text', text: description && `[${description}]` };
  }
  const bytes = files.file(source?.path);
  const original = bytes && additions.original(bytes, frame.name);
  if (!original) {
    return {
      kind: 'image',
      link,
      image: { bytes, showsAs: 'picture', size, details: { contentDescription: description } },
    };
  }
  const [own, drawn] = [extras && pictureSize(extras), size && pictureSize(size)];
  const isAsWritten = own && drawn && Math.abs(withinPage(own).width - drawn.width) < 0.1;
  const showsAs = original.isGlyph ? 'glyph' : 'picture';
  return {
    kind: 'image',
    link,
    image: { bytes: original.bytes, showsAs, size: isAsWritten ? own : size, details: original.record },
  };
}

/** The words of a diagram, or of a shape that holds no text box. */
function wordsIn(element: XmlElement | undefined): Drawn[] {
  const lines = descendants(element, 'a:p').map((line) =>
    descendants(line, 'a:t')
      .map(({ text }) => text)
      .join(''),
  );
  return [{ kind: 'text', text: lines.filter(Boolean).join('\u2028') }];
}

function drawnIn(element: XmlElement, frame: Frame, context: DrawingContext): Drawn[] {
  const { name, attributes } = element;
  const { part, files, warn } = context;
  const inside = (parent: XmlElement | undefined, inner = frame): Drawn[] =>
    parent?.children.flatMap((member) => drawnIn(member, inner, context)) ?? [];
  switch (name) {
    case 'inline':
    case 'anchor': {
      const properties = child(element, 'docPr');
      const { name: title, descr, title: caption } = properties?.attributes ?? {};
      const link = part.relationships.get(child(properties, 'a:hlinkClick')?.attributes['r:id'])?.target;
      return inside(element, {
        name: title,
        description: descr || caption,
        link,
        size: extentOf(child(element, 'extent')),
      });
    }
    case 'wgp':
    case 'wpc':
      warn(shapesLeftOut);
      return inside(element, {});
    case 'pic': {
      const description = frame.description ?? descendants(element, 'cNvPr')[0]?.attributes.descr;
      const size = frame.size ?? extentOf(child(descendants(element, 'a:xfrm')[0], 'a:ext'));
      return inside(element, { ...frame, description, size });
    }
    case 'a:srcRect':
      if (Object.values(attributes).some((side) => Number.parseFloat(side!) > 0))
        warn(looksLeftOut('The crops of pictures'));
      return [];
    case 'a:blip':
      return [pictureOf(attributes['r:embed'] || attributes['r:link'], frame, context)];
    case 'v:imagedata': {
      const id = attributes['r:id'] ?? attributes.relid;
      return id === undefined ? [] : [pictureOf(id, frame, context)];
    }
    case 'w:txbxContent':
      warn(shapesLeftOut);
      return [{ kind: 'box', content: element }];
    case 'v:textpath':
      warn(shapesLeftOut);
      return [{ kind: 'text', text: attributes.string ?? '' }];
    case 'a:txBody':
    case 'relIds':
      warn(shapesLeftOut);
      return wordsIn(files.part(part.relationships.get(attributes['r:dm'])?.path)?.root ?? element);
    case 'chart':
      warn(contentLeftOut('A chart'));
      return [];
    case 'OLEObject':
    case 'w:objectEmbed':
    case 'w:control':
      warn(unknownObject);
      return [];
    case 'mc:AlternateContent':
      return inside(chosenContent(element));
    case 'v:shapetype':
      return [];
    default:
      if (attributes.hr === 't') return [{ kind: 'line' }];
      return inside(element, name.startsWith('v:') && attributes.style ? vmlFrame(element) : frame);
  }
}

/** From a `w:drawing`, a `w:pict` or a `w:object`. */
export function readDrawing(drawing: XmlElement, context: DrawingContext): Drawn[] {
  let hasWarned = false;
  const warn = (warning: FormatWarning): void => {
    hasWarned = true;
    context.warn(warning);
  };
  const drawn = drawnIn(drawing, {}, { ...context, warn });
  if (drawn.length === 0 && !hasWarned) warn(contentLeftOut('A drawing'));
  return drawn;
}
