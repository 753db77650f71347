// The little that writing WordprocessingML takes. The `docx` package depends on one that does not support Node 20.

/** XML cannot hold these in any form. */
export const UNWRITABLE = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export const escapeXml = (text: string): string =>
  text.replace(UNWRITABLE, '\ufffd').replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);

type Values = Readonly<Record<string, string | number | false | undefined>>;

/** An element. Attributes without a value are left out; `content` is markup. */
export function tag(name: string, attributes: Values = {}, content = ''): string {
  let start = name;
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined && value !== false)
      start += ` ${key}="${typeof value === 'number' ? value : escapeXml(value)}"`;
  }
  return content ? `<${start}>${content}</${name}>` : `<${start}/>`;
}

/** A property such as `<w:jc w:val="center"/>`: bare if `true`, and absent if the value is. */
export function property(name: string, value: string | number | boolean | undefined): string {
  return value === undefined || value === false ? '' : tag(`w:${name}`, { 'w:val': value !== true && value });
}

/** A group such as `w:rPr`, unless it would be empty. Word insists on the order in which its schema lists them. */
export function group(name: string, ...members: (string | false | undefined)[]): string {
  const content = members.filter(Boolean).join('');
  return content && `<w:${name}>${content}</w:${name}>`;
}

export const twips = (points: number): number => Math.round(points * 20);

export const fonts = (family: string): string =>
  tag('w:rFonts', { 'w:ascii': family, 'w:hAnsi': family, 'w:cs': family });

export const size = (points: number): string => property('sz', points * 2) + property('szCs', points * 2);

export const SCHEMAS = 'http://schemas.openxmlformats.org';
export const WORD_NAMESPACE = { 'xmlns:w': `${SCHEMAS}/wordprocessingml/2006/main` };
