// An equation's groups mirror the XML of a .docx, with `\m` for `m:`, so they are read as that tree.
import { IMPORT_LIMITS } from '../format.ts';
import type { XmlElement } from '../shared/files/xml-element.ts';
import type { Formula } from '../shared/formula.ts';
import { readOfficeMath } from '../shared/word-processing/office-math.ts';
import type { Header } from './header.ts';
import type { Lexer } from './lexer.ts';

/** Words that only style a run, and so name no group. */
const RUN_WORDS = /^m(scr|sty|nor|lit|aln|brk|argSz)$/;

/** Groups that hold their value as text. */
const PROPERTIES = /^m:(chr|(beg|end|sep)Chr|type|pos|show)$/;

function readGroup(name: string, lexer: Lexer, header: Header, count: () => void, level: number): XmlElement {
  if (level > IMPORT_LIMITS.xmlNesting) throw lexer.fault('over-limit', 'an equation nests too deeply');
  const children: XmlElement[] = [];
  for (let token, { depth } = lexer; (token = lexer.nextWithin(depth));) {
    count();
    if (token.kind === 'open') {
      const group = readGroup('', lexer, header, count, level + 1);
      // A group without a name is there only to hold a font.
      for (const element of group.name ? [group] : group.children) children.push(element);
    } else if (token.kind !== 'word') {
      children.push({ name: 'm:t', attributes: {}, children: [], text: header.textOf(token) });
    } else if (!name && token.word.startsWith('m') && !RUN_WORDS.test(token.word)) {
      name = `m:${token.word.slice(1)}`;
    }
  }
  const val = PROPERTIES.test(name) ? children.map(({ text }) => text).join('') : undefined;
  return { name, attributes: { val }, children, text: '' };
}

/** Reads the rest of a `\moMath` or `\moMathPara` group. `count` is called for each token, to bound the tree. */
export const readMath = (word: string, lexer: Lexer, header: Header, count: () => void): Formula =>
  readOfficeMath(readGroup(`m:${word.slice(1)}`, lexer, header, count, 0));
