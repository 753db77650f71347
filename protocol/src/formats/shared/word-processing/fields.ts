// Word's fields, in RTF and .docx alike: an instruction, and usually the text that it last gave.
import type { FormatWarning } from '../../format.ts';
import { fromSymbolFont, isSymbolFont } from '../symbol-fonts.ts';
import { decodeAs } from '../files/decode-text.ts';
import { contentLeftOut, formulaOnOneLine, quoted } from '../warnings.ts';

/** The state of a form's checkbox or drop-down list. */
export interface FormControl {
  readonly choices: readonly string[];
  /** The index of a choice, or 1 for a ticked box. */
  readonly value: number;
}

/** Fields that mark a place or set a value, and those that may rightly come to nothing. */
const UNSEEN_FIELDS = new Set(
  'XE TC TA RD SET ASK ADDIN PRIVATE ADVANCE PRINT NEXT NEXTIF SKIPIF IF FORMTEXT SHAPE HYPERLINK'.split(' '),
);

const LONGEST_EQUATION = 2000;

function wordsOf(instruction: string): string[] {
  const opening = /^(?:\s*(?:"[^"]*"|[^\s"]+)){1,16}/.exec(instruction)?.[0];
  return (opening?.match(/"[^"]*"|[^\s"]+/g) ?? []).map((word) => word.replace(/^"|"$/g, ''));
}

const argumentOf = (words: readonly string[], flag: string): string | undefined =>
  words.includes(flag) ? words[words.indexOf(flag) + 1] : undefined;

export function linkOfField(instruction: string): string | undefined {
  const [command, ...words] = wordsOf(instruction);
  if (command?.toUpperCase() !== 'HYPERLINK') return undefined;
  const address = words.find((word, index) => !/^\\[a-z]$/.test(word) && !/^\\[lot]$/.test(words[index - 1] ?? ''));
  const anchor = argumentOf(words, '\\l');
  return `${address?.replaceAll('\\\\', '\\') ?? ''}${anchor ? `#${anchor}` : ''}` || undefined;
}

function symbolOf(words: readonly string[], family: string | undefined): string | undefined {
  const code = Number(words[0]);
  if (!Number.isInteger(code) || code < 32 || code > 0x10ffff) return undefined;
  const font = argumentOf(words, '\\f') ?? family;
  if (isSymbolFont(font)) return fromSymbolFont(font, String.fromCodePoint(code));
  return code < 256 ? decodeAs('windows-1252', Uint8Array.of(code)) : String.fromCodePoint(code);
}

/** The equations of Word 95, such as `\f(1,2)`, which Word still writes for the reading of a kanji. */
function equationOf(source: string): string {
  // Brackets stand for the parentheses that are done, so that each pass finds the innermost switches.
  const term = (text = ''): string => (/^\w*$/.test(text.trim()) ? text.trim() : `⟦${text.trim()}⟧`);
  let text = source.replace(/\\\* *("[^"]*"|\S+)/g, '');
  text = text.replace(/\\o(?:\\a\w)?\(\\s\\up ?\d+\(([^()]*)\)[,;]([^()]*)\)/gi, '$2⟦$1⟧');
  for (let before; before !== text;) {
    before = text;
    text = text.replace(/((?:\\[a-z]+ ?\d*)*)\(([^()]*)\)/gi, (_, switches: string, inside: string) => {
      const [first, second] = inside.split(/[,;]/);
      if (/^\\f/i.test(switches)) return ` ${term(first)}/${term(second)}`;
      if (/^\\r/i.test(switches)) return second === undefined ? `√${term(first)}` : `${term(first)}√${term(second)}`;
      if (/^\\s/i.test(switches)) return `${/\\do/i.test(switches) ? '_' : '^'}${term(inside)}`;
      return `⟦${inside}⟧`;
    });
  }
  return text.replaceAll('⟦', '(').replaceAll('⟧', ')').trim();
}

export interface Field {
  readonly instruction: string;
  readonly control?: FormControl;
  /** The font around it. */
  readonly family?: string;
}

/** What Word shows for a field whose text the file does not store. Where that cannot be known, it warns. */
export function textOfField({ instruction, control, family }: Field, warn: (warning: FormatWarning) => void): string {
  const [name = '', ...words] = wordsOf(instruction);
  const command = name.toUpperCase();
  const rest = instruction.trim().slice(name.length).trim();
  if (command === 'FORMCHECKBOX') return control?.value ? '☑' : '☐';
  if (command === 'FORMDROPDOWN') return control?.choices[control.value] ?? '';
  if (command === 'MACROBUTTON' || command === 'GOTOBUTTON') return rest.replace(/^\S+\s*/, '');
  if (command === 'EQ' && rest.length <= LONGEST_EQUATION) {
    warn(formulaOnOneLine);
    return equationOf(rest);
  }
  const symbol = command === 'SYMBOL' ? symbolOf(words, family) : undefined;
  if (symbol === undefined && command !== '' && !UNSEEN_FIELDS.has(command)) {
    warn(contentLeftOut(`The field ${quoted(name)}, whose text is not stored in the file,`));
  }
  return symbol ?? '';
}
