// A formula written on one line, so that it still means the same: ½ as 1/2, and never as 12.

export interface FormulaPart {
  readonly text: string;
  readonly script?: 'super' | 'sub';
}

export type Formula = readonly FormulaPart[];

/** Becomes a space where its neighbours would run together, as in 1 1/2. */
export const GAP: FormulaPart = { text: '' };

export const literal = (text: string): Formula => (text ? [{ text }] : []);

export const fenced = (open: string, inside: Formula, close: string): Formula => [
  ...literal(open),
  ...inside,
  ...literal(close),
];

export const separated = (items: readonly Formula[], separator: string): Formula =>
  items.flatMap((item, index) => (index === 0 ? item : [...literal(separator), ...item]));

const baseline = (formula: Formula): string =>
  finished(formula)
    .map(({ text, script }) => (script ? '' : text))
    .join('');

function isFenced(text: string): boolean {
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    if ('([{'.includes(text[index]!)) depth++;
    else if (')]}'.includes(text[index]!)) depth--;
    if (depth === 0) return index > 0 && index === text.length - 1;
  }
  return false;
}

const ONE_FACTOR = /^([\p{N}.,]*|.\p{M}*)$/u;
const ONE_TERM = /^([\p{L}\p{M}\p{N}.,]*|.\p{M}*)$/u;

function grouped(formula: Formula, needsNone: RegExp): Formula {
  const text = baseline(formula).trim();
  return needsNone.test(text) || isFenced(text) ? formula : fenced('(', formula, ')');
}

export const fraction = (above: Formula, below: Formula): Formula => [
  GAP,
  ...grouped(above, ONE_TERM),
  { text: '/' },
  ...grouped(below, ONE_FACTOR),
  GAP,
];

/** Text has one level of scripts, so those inside a script are spelled with `^` and `_`. */
export function inScript(formula: Formula, script: 'super' | 'sub'): Formula {
  const spelled = finished(formula).map(({ text, script: inner }) =>
    inner ? `${inner === 'super' ? '^' : '_'}${text.length > 1 ? `(${text})` : text}` : text,
  );
  return spelled.length > 0 ? [{ text: spelled.join(''), script }] : [];
}

export function withScripts(base: Formula, below: Formula, above: Formula): Formula {
  const wouldRunOn = base.at(-1)?.script === (below.length > 0 ? 'sub' : 'super');
  return [
    ...(wouldRunOn ? fenced('(', base, ')') : grouped(base, ONE_TERM)),
    ...inScript(below, 'sub'),
    ...inScript(above, 'super'),
  ];
}

export const root = (radicand: Formula, degree: Formula = []): Formula => [
  ...(degree.length > 0 ? [GAP, ...inScript(degree, 'super')] : []),
  { text: '√' },
  ...grouped(radicand, ONE_FACTOR),
  GAP,
];

export const matrix = (rows: readonly (readonly Formula[])[]): Formula =>
  separated(
    rows.map((cells) => separated(cells, ', ')),
    '; ',
  );

const COMBINING_MARKS = new Map(
  Object.entries({ '^': '\u0302', ˆ: '\u0302', '~': '\u0303', '˜': '\u0303', '¯': '\u0305', '‾': '\u0305' }),
)
  .set('˙', '\u0307')
  .set('¨', '\u0308')
  .set('→', '\u20d7');

/** A hat, a bar or an arrow over the base, or nothing if the sign is none of these. */
export function accented(base: Formula, sign: string): Formula | undefined {
  const mark = /^\p{M}$/u.test(sign) ? sign : COMBINING_MARKS.get(sign);
  return mark === undefined ? undefined : [...grouped(base, ONE_FACTOR), { text: mark }];
}

/** The parts to put in a document. */
export function finished(formula: Formula): Formula {
  const parts: FormulaPart[] = [];
  let hasGap = false;
  for (const part of formula) {
    const last = parts.at(-1);
    if (part !== GAP) {
      const endsOperand = last && (last.script || /[\p{L}\p{M}\p{N})\]∑∏∫]$/u.test(last.text.slice(-2)));
      if (hasGap && endsOperand && /^[\p{L}\p{N}(√]/u.test(part.text)) parts.push({ text: ' ' });
      parts.push(part);
    }
    hasGap = part === GAP;
  }
  return parts;
}
