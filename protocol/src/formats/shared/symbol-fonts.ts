// Symbol and the dingbat fonts draw other characters in place of letters: in Symbol, "5 mg" shows as "5 μg".
import { codePoint } from 'dingbat-to-unicode';

export const isSymbolFont = (family: unknown): family is string =>
  typeof family === 'string' && /^(symbol|webdings|wingdings( [23])?)$/i.test(family);

/** The Unicode characters that text in such a font shows. Word often moves its codes up to U+F000. */
export function fromSymbolFont(family: string, text: string): string {
  return text.replace(
    /[!-\u009f¡-ÿ\uf020-\uf0ff]/g,
    (character) => codePoint(family, character.charCodeAt(0) & 0xff)?.string ?? character,
  );
}
