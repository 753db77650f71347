// Apple's formats name a face by its PostScript name, such as `AvenirNext-Bold`. A document names a family.

export interface Face {
  /** Absent for the system font, whose names are private. */
  readonly fontFamily?: string;
  readonly bold?: boolean;
  readonly italic?: boolean;
}

/** Regular, bold, italic and bold italic, where they are not `Family`, `-Bold`, `-Italic` and `-BoldItalic`. */
const IRREGULAR_FACES = new Map(
  Object.entries({
    Helvetica: 'Helvetica Helvetica-Bold Helvetica-Oblique Helvetica-BoldOblique',
    Courier: 'Courier Courier-Bold Courier-Oblique Courier-BoldOblique',
    Arial: 'ArialMT Arial-BoldMT Arial-ItalicMT Arial-BoldItalicMT',
    'Courier New': 'CourierNewPSMT CourierNewPS-BoldMT CourierNewPS-ItalicMT CourierNewPS-BoldItalicMT',
    'Times New Roman': 'TimesNewRomanPSMT TimesNewRomanPS-BoldMT TimesNewRomanPS-ItalicMT TimesNewRomanPS-BoldItalicMT',
    Times: 'Times-Roman Times-Bold Times-Italic Times-BoldItalic',
    Menlo: 'Menlo-Regular Menlo-Bold Menlo-Italic Menlo-BoldItalic',
    'Avenir Next': 'AvenirNext-Regular AvenirNext-Bold AvenirNext-Italic AvenirNext-BoldItalic',
  }),
);

/** Families whose names cannot be had by putting spaces into the PostScript name. */
const IRREGULAR_FAMILIES: readonly (readonly [RegExp, string])[] = [
  [/^HiraKaku(?=Pro|Std)/, 'Hiragino Kaku Gothic '],
  [/^HiraMaru(?=Pro)/, 'Hiragino Maru Gothic '],
  [/^HiraMin(?=Pro)/, 'Hiragino Mincho '],
  [/^ST(Heiti|Songti|Kaiti)(?=[ST]C)/, '$1 '],
  [/^PingFang/, 'PingFang '],
  [/^TrebuchetMS$/, 'Trebuchet MS'],
];

const GENERIC_FAMILIES = new Map([
  ['serif', 'Times New Roman'],
  ['sans-serif', 'Helvetica'],
  ['system-ui', 'Helvetica Neue'],
  ['monospace', 'Courier New'],
]);

/** An installed family that stands for one of CSS's generic ones. */
export const concreteFamily = (family: string): string =>
  GENERIC_FAMILIES.get(family.replace(/^ui-/, '')) ?? family.trim();

export function postScriptName({ fontFamily = '', bold, italic }: Face): string {
  const irregular = IRREGULAR_FACES.get(fontFamily)?.split(' ')[(bold ? 1 : 0) + (italic ? 2 : 0)];
  const style = `${bold ? 'Bold' : ''}${italic ? 'Italic' : ''}`;
  return irregular ?? fontFamily.replace(/[ -]/g, '') + (style && `-${style}`);
}

function familyOf(stem: string): string | undefined {
  if (stem === '' || stem.startsWith('.')) return undefined;
  if (stem.includes(' ')) return stem;
  const irregular = IRREGULAR_FAMILIES.find(([pattern]) => pattern.test(stem));
  if (irregular) return stem.replace(...irregular);
  return stem.replace(/(?<=[a-z])(PS)?(MT)?$/, '').replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])/g, ' ');
}

export function faceOf(postScript: string): Face {
  const [stem = '', style = ''] = postScript.slice(0, 256).split('-');
  return {
    fontFamily: familyOf(stem),
    bold: /bold|demi|heavy|black|^W[6-9]/i.test(style),
    italic: /italic|oblique/i.test(style) || style.endsWith('It'),
  };
}
