import { attributed } from '../../src/text/index.ts';

export const HASH = 'a'.repeat(64);
export const CAT = { contentIdentifier: 'id', contentDescription: 'a cat', contentType: 'image/png', byteLength: 3 };
export const cat = attributed.glyph({ hash: HASH, glyph: CAT });

const listed = (attributes) =>
  Object.entries(attributes)
    .filter(([name]) => name !== 'glyph')
    .map(([name, value]) =>
      value === true ? name : `${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
    )
    .toSorted()
    .join(' ');

/** `{block=h1}A <bold>fox</>◆¶next`: paragraph attributes in braces, a span's in angle brackets, ◆ for a glyph. */
export function show(text) {
  const showSpan = ({ text: string, attributes }) => {
    const shown = attributes.glyph ? string.replace('\ufffc', '◆') : string;
    return listed(attributes) ? `<${listed(attributes)}>${shown}</>` : shown;
  };
  return text.paragraphs
    .map(
      ({ attributes, spans }) => (listed(attributes) ? `{${listed(attributes)}}` : '') + spans.map(showSpan).join(''),
    )
    .join('¶');
}
