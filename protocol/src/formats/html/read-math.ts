import { FormatError, IMPORT_LIMITS } from '../format.ts';
import {
  accented,
  fenced,
  finished,
  type Formula,
  fraction,
  GAP,
  inScript,
  literal,
  matrix,
  root,
  separated,
  withScripts,
} from '../shared/formula.ts';
import { attributeValue, type Element, isElement, textOf } from './tree.ts';

const TOKENS = new Set(['mi', 'mn', 'mo', 'ms', 'mtext']);
const UNSHOWN = new Set(['annotation', 'annotation-xml', 'mphantom', 'none', 'mprescripts']);

/** Function application, and the times, comma and plus that are not drawn. */
const INVISIBLE_OPERATORS = /^[\u2061-\u2064]$/;

function multiscripts(elements: readonly Element[], parts: readonly Formula[]): Formula {
  const divide = elements.findIndex(({ tagName }) => tagName === 'mprescripts');
  const pairs = (scripts: readonly Formula[]): Formula =>
    scripts.flatMap((script, index) => inScript(script, index % 2 === 0 ? 'sub' : 'super'));
  if (divide < 0) return [...(parts[0] ?? []), ...pairs(parts.slice(1))];
  return [GAP, ...pairs(parts.slice(divide + 1)), ...(parts[0] ?? []), ...pairs(parts.slice(1, divide))];
}

function formulaOf(element: Element, depth: number): Formula {
  if (depth > IMPORT_LIMITS.xmlNesting) throw new FormatError('html', 'over-limit', 'a formula nests too deeply');
  // Word and XHTML give the names a prefix.
  const name = element.tagName.replace(/^\w+:/, '');
  const elements = element.childNodes.filter(isElement);
  if (UNSHOWN.has(name)) return [];
  if (name === 'mspace') return literal(' ');
  if (TOKENS.has(name) || elements.length === 0) {
    const text = textOf(element).replace(/[\t\n\f\r ]+/g, ' ');
    if (INVISIBLE_OPERATORS.test(text)) return [GAP];
    const token = literal(name === 'mtext' ? text : text.replace(/^ | $/g, ''));
    return name === 'mi' && /^\p{L}{2}/u.test(text) ? [GAP, ...token, GAP] : token;
  }
  if (name === 'mtable') {
    return matrix(elements.map((row) => row.childNodes.filter(isElement).map((cell) => formulaOf(cell, depth + 2))));
  }
  const parts = elements.map((part) => formulaOf(part, depth + 1));
  const [first = [], second = [], third = []] = parts;
  switch (name) {
    case 'mfrac':
      if (Number.parseFloat(attributeValue(element, 'linethickness') ?? '') === 0) return separated(parts, '; ');
      return fraction(first, second);
    case 'msup':
      return withScripts(first, [], second);
    case 'mover':
      return accented(first, second.map(({ text }) => text).join('')) ?? withScripts(first, [], second);
    case 'msub':
    case 'munder':
    case 'msubsup':
    case 'munderover':
      return withScripts(first, second, third);
    case 'mmultiscripts':
      return multiscripts(elements, parts);
    case 'msqrt':
      return root(parts.flat());
    case 'mroot':
      return root(first, second);
    case 'mfenced': {
      const inside = separated(parts, (attributeValue(element, 'separators') ?? ',').trim().slice(0, 1));
      return fenced(attributeValue(element, 'open') ?? '(', inside, attributeValue(element, 'close') ?? ')');
    }
    case 'semantics':
    case 'maction':
      return first;
    default: {
      // Text outside a token is against the rules, and browsers draw it all the same.
      let next = 0;
      return element.childNodes.flatMap((node) => (isElement(node) ? parts[next++]! : literal(textOf(node).trim())));
    }
  }
}

export const readMathMl = (math: Element): Formula => finished(formulaOf(math, 0));
