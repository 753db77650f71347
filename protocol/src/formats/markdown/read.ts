// Markdown is defined by the HTML that it stands for and may hold HTML of its own, so it is read by way of HTML.
import markdownIt, { type Env, type MarkdownIt, type StateCore } from 'markdown-it';
import type { AttributedText } from '../../text/index.ts';
import { decodeText } from '../shared/files/decode-text.ts';
import { FormatError, type FormatWarning, IMPORT_LIMITS, type ReadContext } from '../format.ts';
import { contentLeftOut, quoted } from '../shared/warnings.ts';
import { escapeHtml } from '../html/markup.ts';
import { parseTree } from '../html/tree.ts';
import { Walker } from '../html/walker.ts';
import { customAttributeSyntax } from './custom-attributes.ts';
import { splitFrontMatter } from './front-matter.ts';
import { gfm } from './gfm.ts';
import { extensionSyntax } from './read-extensions.ts';
import { ImageMarkup, imageSyntax } from './read-images.ts';

/** markdown-it silently drops what lies deeper than this, so it is set past anything that `checkNesting` lets through. */
const PARSER_NESTING = 4 * IMPORT_LIMITS.nesting;

function checkNesting({ tokens }: StateCore): void {
  // The outermost list has indent 0.
  const depths: Record<string, number> = { blockquote: 0, li: -1 };
  for (const { tag, nesting, map } of tokens) {
    if (tag in depths && (depths[tag]! += nesting) > IMPORT_LIMITS.nesting) {
      const cause = `${tag === 'li' ? 'lists' : 'quotes'} nest deeper than ${IMPORT_LIMITS.nesting} levels`;
      throw new FormatError('markdown', 'over-limit', cause, `line ${map![0] + 1}`);
    }
  }
}

/** GFM drops the cells that a row has beyond its header's. */
function warnOfSurplusCells({ tokens, src, env }: StateCore): void {
  let lines: string[] | undefined;
  let start = 0;
  for (const [index, { type }] of tokens.entries()) {
    if (type === 'tr_open') start = index;
    if (type !== 'tr_close') continue;
    const row = tokens.slice(start, index);
    const line = (lines ??= src.split('\n'))[row[0]!.map![0]]!;
    const cells = line.replace(/^[\s>]*\|?/, '').split(/(?<!\\)\|/);
    const surplus = cells.slice(row.filter((token) => token.type === 'inline').length).join('');
    if (surplus.trim() && row[1]!.tag === 'td')
      (env.warn as ReadContext['warn'])(
        contentLeftOut(`The end of the table row ${quoted(line.trim())}, which has more cells than the header,`),
      );
  }
}

/** Spaces between words count in Markdown, while those between its blocks do not. */
function keepSpaces({ renderer }: MarkdownIt): void {
  const renderInline = renderer.renderInline.bind(renderer);
  renderer.renderInline = (...parts) => `<span style="white-space:pre-wrap">${renderInline(...parts)}</span>`;
  renderer.rules.text = (tokens, index) => escapeHtml(tokens[index]!.content);
  renderer.rules.softbreak = () => ' ';
  renderer.rules.hardbreak = () => '<br>';
}

const parser = markdownIt({ html: true, linkify: true, maxNesting: PARSER_NESTING })
  .use(gfm)
  .use(extensionSyntax)
  .use(customAttributeSyntax)
  .use(imageSyntax)
  .use(keepSpaces);
parser.core.ruler.after('block', 'check_nesting', checkNesting);
parser.core.ruler.after('block', 'surplus_cells', warnOfSurplusCells);
// Addresses stay as they were written. The HTML reader refuses the unsafe ones, with a warning.
parser.validateLink = () => true;
parser.normalizeLink = parser.normalizeLinkText = (address) => address;

export function readMarkdown(bytes: Uint8Array, context: ReadContext): AttributedText {
  const env: Env = { warn: (warning: FormatWarning) => context.warn(warning) };
  const images = (env.images = new ImageMarkup(env, context.glyphs));
  const { frontMatter, body } = splitFrontMatter(decodeText('markdown', bytes, context));
  const head = frontMatter && `<pre data-language="${frontMatter.language}">\n${escapeHtml(frontMatter.lines)}\n</pre>`;
  const { root, lifted } = parseTree('markdown', `<body>${head ?? ''}${parser.render(body, env)}`);
  return new Walker({ root, lifted: new Map([...lifted, ...images.lifted]) }, 'markdown', context).read();
}
