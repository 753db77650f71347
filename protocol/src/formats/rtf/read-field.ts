import type { Field } from '../shared/word-processing/fields.ts';
import type { Header } from './header.ts';
import type { Lexer } from './lexer.ts';

/** In `\ffres`: nobody has changed the control, so `\ffdefres` holds. */
const UNCHANGED = 25;

function readControl(lexer: Lexer, header: Header): Field['control'] {
  const choices: string[] = [];
  let [value, initial] = [UNCHANGED, 0];
  for (let token, { depth } = lexer; (token = lexer.nextWithin(depth));) {
    if (token.kind !== 'word') continue;
    if (token.word === 'ffl') choices.push(header.readString());
    else if (token.word === 'ffres') value = token.parameter ?? 0;
    else if (token.word === 'ffdefres') initial = token.parameter ?? 0;
  }
  return { choices, value: value === UNCHANGED ? initial : value };
}

/** Reads the rest of a `\fldinst` group. */
export function readInstruction(lexer: Lexer, header: Header): Field {
  let control: Field['control'];
  const instruction = header.readString((word) => {
    if (word === 'formfield') control = readControl(lexer, header);
  });
  return { instruction, control };
}
