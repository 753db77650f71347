// Code editors and terminals copy their theme along with the text: a fixed-width font, and a colour for each token.
import { type AttributedText, characterStyle, type Paragraph } from '@glyphsync/protocol/text';
import { paragraphsOf } from './insert-text.ts';

const FIXED_WIDTH = /mono(?!type)|menlo|monaco|consol|courier|cascadia|\bcode\b|^hack$|iosevka/i;

/** VS Code's names for languages, where they are not the usual ones. */
const LANGUAGES: Readonly<Record<string, string | false>> = {
  javascriptreact: 'javascript',
  jsonc: 'json',
  'objective-c': 'objectivec',
  plaintext: false,
  shellscript: 'bash',
  typescriptreact: 'typescript',
};

/** The language that VS Code, and the editors built on it, say that they copied. */
export function statedLanguage(data: DataTransfer): string | undefined {
  const mode = /"mode":"([\w#+.-]{1,40})"/.exec(data.getData('vscode-editor-data'))?.[1];
  return mode && Object.hasOwn(LANGUAGES, mode) ? LANGUAGES[mode] || undefined : mode;
}

export function isThemedCode({ paragraphs, glyphs }: AttributedText, markup: string): boolean {
  if (glyphs.size > 0 || paragraphs.some(({ attributes: { block } }) => block && block !== 'code')) return false;
  const styles = paragraphs.flatMap(({ attributes, spans }) =>
    spans
      .filter(({ text }) => text.trim())
      .map((span) => ({ ...characterStyle(span.attributes), inBlock: attributes.block === 'code' })),
  );
  if (!styles.every(({ code, fontFamily = '', inBlock }) => code || inBlock || FIXED_WIDTH.test(fontFamily)))
    return false;
  const isColoured = new Set(styles.map(({ color }) => color)).size > 1 || styles.some((each) => each.backgroundColor);
  return styles.length > 0 && (isColoured || /<div[^<>]*white-space: ?pre[;"]/.test(markup));
}

export const codeBlock = (source: string, language: string | undefined): Paragraph[] =>
  paragraphsOf(source.replace(/\r?\n$/, '')).map(({ spans }) => ({
    attributes: { block: 'code', ...(language && { language }) },
    spans,
  }));
