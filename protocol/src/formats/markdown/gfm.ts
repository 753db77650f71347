// What GitHub Flavored Markdown has and markdown-it lacks, or does differently.
import type { MarkdownIt, StateCore, StateInline } from 'markdown-it';

function markTasks({ tokens }: StateCore): void {
  tokens.forEach((item, index) => {
    const text = item.type === 'list_item_open' && tokens[index + 1]!.type === 'paragraph_open' && tokens[index + 2]!;
    const box = text && /^\[([ xX])\]\s+/.exec(text.content);
    if (!box) return;
    item.attrSet('role', 'checkbox');
    item.attrSet('aria-checked', String(box[1] !== ' '));
    text.content = text.content.slice(box[0].length);
  });
}

/** `http://`, `https://`, `www.` and e-mail addresses are links, and `notes.md` is not. */
function autolinks({ linkify }: MarkdownIt): void {
  linkify.set({ fuzzyLink: false, fuzzyEmail: true }).add('ftp:', null).add('//', null);
  linkify.add('www.', {
    validate: (text, start) =>
      Math.max(linkify.testSchemaAt(`//${text.slice(start, start + 2048)}`, 'http:', 0) - 2, 0),
    normalize(match) {
      match.url = `http://${match.url}`;
    },
  });
}

/** Not a character's code, so that a single tilde pairs only with another single one. */
const SINGLE_TILDE = -1;

function singleTilde(state: StateInline, silent: boolean): boolean {
  const { src, pos } = state;
  if (silent || src[pos] !== '~' || src[pos + 1] === '~' || (src[pos - 1] === '~' && state.pending.endsWith('~')))
    return false;
  const { can_open: open, can_close: close } = state.scanDelims(pos, true);
  state.push('text', '', 0).content = '~';
  state.delimiters.push({ marker: SINGLE_TILDE, length: 0, token: state.tokens.length - 1, end: -1, open, close });
  state.pos++;
  return true;
}

function pairSingleTildes({ tokens, tokens_meta: nested, delimiters: outermost }: StateInline): void {
  for (const delimiters of [outermost, ...nested.map((meta) => meta?.delimiters ?? [])]) {
    for (const { marker, token, end } of delimiters) {
      if (marker !== SINGLE_TILDE || end < 0) continue;
      Object.assign(tokens[token]!, { type: 's_open', tag: 's', nesting: 1, content: '' });
      Object.assign(tokens[delimiters[end]!.token]!, { type: 's_close', tag: 's', nesting: -1, content: '' });
    }
  }
}

export function gfm(parser: MarkdownIt): void {
  autolinks(parser);
  parser.core.ruler.before('inline', 'mark_tasks', markTasks);
  parser.inline.ruler.after('strikethrough', 'single_tilde', singleTilde);
  parser.inline.ruler2.after('strikethrough', 'single_tilde', pairSingleTildes);
}
