import type { MarkdownIt, StateBlock, StateCore, StateInline } from 'markdown-it';
import { attribute, escapeHtml, MARKS } from '../html/markup.ts';
import { ALERT, FORMULA, isFormulaBlock, NOTE, OPENS_NOTE, SOURCE_ATTRIBUTE, WIKI_LINK } from './extensions.ts';

const MARK = attribute(MARKS.attributes, JSON.stringify({ [SOURCE_ATTRIBUTE]: true }));
const marked = (source: string): string => `<span${MARK} style="white-space:pre-wrap">${escapeHtml(source)}</span>`;

const INLINE = new RegExp([NOTE, WIKI_LINK, FORMULA].map(({ source }) => source).join('|'), 'iy');
const ALERT_LINE = new RegExp(`^(${ALERT.source})([ \\t][^\\n]*)?(?:\\n|$)`, 'i');

/** How far a footnote's later paragraphs are indented, in columns. */
const NOTE_INDENT = 4;
/** So that a file of unclosed formulas is not searched to its end from each. */
const MOST_FORMULA_LINES = 500;

function inlineSource(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax, md, env } = state;
  // A link's text is scanned silently, and there a bracket must count as a bracket.
  if (!(silent ? '$' : '$[!').includes(src[pos]!)) return false;
  INLINE.lastIndex = pos;
  const source = (pos === 0 && !silent && OPENS_NOTE.exec(src)?.[0]) || INLINE.exec(src)?.[0];
  if (!source || pos + source.length > posMax) return false;
  const wikiName = /^!?\[\[(.*)\]\]$/.exec(source)?.[1];
  if (wikiName && env.references?.[md.utils.normalizeReference(wikiName)]) return false;
  if (!silent) state.push('html_inline', '', 0).content = marked(source.replaceAll('\n', ' '));
  state.pos += source.length;
  return true;
}

const lineAt = (state: StateBlock, line: number): string =>
  state.src.slice(state.bMarks[line]! + state.tShift[line]!, state.eMarks[line]);

const isCodeLine = (state: StateBlock, line: number): boolean => state.sCount[line]! - state.blkIndent >= 4;

function formulaBlock(state: StateBlock, start: number, end: number, silent: boolean): boolean {
  if (isCodeLine(state, start) || !lineAt(state, start).startsWith('$$')) return false;
  let last = start;
  while (!lineAt(state, last).includes('$$', last === start ? 2 : 0)) {
    if (++last >= Math.min(end, start + MOST_FORMULA_LINES) || state.isEmpty(last)) return false;
  }
  const source = state.getLines(start, last + 1, state.blkIndent, false).trim();
  if (last === start || !isFormulaBlock(source)) return false;
  if (silent) return true;
  state.push('html_block', '', 0).content = `<p>${marked(source)}</p>`;
  state.line = last + 1;
  return true;
}

/** Left alone, a short note would vanish as a link definition, and its later paragraphs would be code. */
function noteDefinition(state: StateBlock, start: number, end: number, silent: boolean): boolean {
  if (isCodeLine(state, start) || !OPENS_NOTE.test(lineAt(state, start))) return false;
  if (silent) return true;
  const ends = state.md.block.ruler.getRules('paragraph');
  let line = start + 1;
  while (line < end && !state.isEmpty(line) && !ends.some((rule) => rule(state, line, end, true))) line++;
  state.push('paragraph_open', 'p', 1);
  const content = state.getLines(start, line, state.blkIndent, false).trim();
  Object.assign(state.push('inline', '', 0), { content, children: [] });
  state.push('paragraph_close', 'p', -1);
  state.line = line;
  // The HTML reader indents a `dd` by one level.
  state.push('note_open', 'dd', 1);
  state.blkIndent += NOTE_INDENT;
  state.md.block.tokenize(state, line, end);
  state.blkIndent -= NOTE_INDENT;
  state.push('note_close', 'dd', -1);
  return true;
}

/** An alert's first line becomes a paragraph of its own. */
function splitAlerts(state: StateCore): void {
  const { tokens, Token } = state;
  state.tokens = tokens.flatMap((text, index) => {
    const opensQuote = tokens[index - 1]?.type === 'paragraph_open' && tokens[index - 2]?.type === 'blockquote_open';
    const [line, mark = '', title = ''] = (opensQuote && ALERT_LINE.exec(text.content)) || [];
    if (!line) return text;
    const rest = Object.assign(new Token('inline', '', 0), { content: text.content.slice(line.length), children: [] });
    text.content = marked(mark).replace('[', '\\[') + title.trimEnd();
    return rest.content ? [text, tokens[index + 1]!, tokens[index - 1]!, rest] : text;
  });
}

export function extensionSyntax(parser: MarkdownIt): void {
  parser.core.ruler.before('inline', 'split_alerts', splitAlerts);
  parser.block.ruler.before('reference', 'note_definition', noteDefinition, { alt: ['paragraph', 'reference'] });
  parser.block.ruler.before('table', 'formula_block', formulaBlock, { alt: ['paragraph', 'blockquote', 'list'] });
  parser.inline.ruler.after('image', 'inline_source', inlineSource);
}
