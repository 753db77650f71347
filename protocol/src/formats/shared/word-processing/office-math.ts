// Word's equations, which a .docx holds as XML and RTF as groups of the same names.
import { child, childrenNamed, switchOf, valueOf, type XmlElement } from '../files/xml-element.ts';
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
} from '../formula.ts';

const rowOf = (element: XmlElement | undefined): Formula => element?.children.flatMap(formulaOf) ?? [];

function formulaOf(element: XmlElement): Formula {
  const { name } = element;
  if (name.endsWith('Pr') || name === 'w:del' || name === 'w:moveFrom') return [];
  const part = (role: string): Formula => rowOf(child(element, `m:${role}`));
  const all = (role: string, parent = element): Formula[] => childrenNamed(parent, `m:${role}`).map(rowOf);
  const properties = child(element, `${name}Pr`);
  const stated = (property: string): string | undefined => valueOf(properties, `m:${property}`);
  switch (name) {
    case 'm:t':
    case 'w:t':
      return literal(element.text.replace(/[\r\n]/g, ' '));
    case 'm:f':
      if (stated('type') === 'noBar') return separated([part('num'), part('den')], '; ');
      return fraction(part('num'), part('den'));
    case 'm:sSup':
    case 'm:sSub':
    case 'm:sSubSup':
      return withScripts(part('e'), part('sub'), part('sup'));
    case 'm:sPre':
      return [GAP, ...inScript(part('sub'), 'sub'), ...inScript(part('sup'), 'super'), ...part('e')];
    case 'm:limLow':
      return withScripts(part('e'), part('lim'), []);
    case 'm:limUpp':
      return withScripts(part('e'), [], part('lim'));
    case 'm:rad':
      return root(part('e'), part('deg'));
    case 'm:nary':
      return [...withScripts(literal(stated('chr') ?? '∫'), part('sub'), part('sup')), GAP, ...part('e')];
    case 'm:d':
      return fenced(stated('begChr') ?? '(', separated(all('e'), stated('sepChr') ?? '|'), stated('endChr') ?? ')');
    case 'm:func':
      return [GAP, ...part('fName'), GAP, ...part('e'), GAP];
    case 'm:acc':
    case 'm:bar': {
      const sign = name === 'm:acc' ? (stated('chr') ?? '^') : stated('pos') === 'top' ? '¯' : '\u0332';
      const base = part('e');
      return accented(base, sign) ?? withScripts(base, [], literal(sign));
    }
    case 'm:m':
      return matrix(childrenNamed(element, 'm:mr').map((row) => all('e', row)));
    case 'm:eqArr':
      // An ampersand marks where the lines are aligned.
      return separated(all('e'), '; ').map((part) =>
        part.text.includes('&') ? { ...part, text: part.text.replaceAll('&', '') } : part,
      );
    case 'm:oMathPara':
      return separated(element.children.filter((line) => !line.name.endsWith('Pr')).map(formulaOf), '\u2028');
    case 'm:phant':
      return switchOf(properties, 'm:show') === false ? [] : part('e');
    default:
      return rowOf(element);
  }
}

export const readOfficeMath = (equation: XmlElement): Formula => finished(formulaOf(equation));
