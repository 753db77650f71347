// A second opinion on what a page says, sharing no code with the HTML reader. It knows only the tags that Markdown makes.
import { micromark } from 'micromark';
import { gfm, gfmHtml } from 'micromark-extension-gfm';
import { parseFragment } from 'parse5';

export const byMicromark = (source) =>
  micromark(source, {
    allowDangerousHtml: true,
    allowDangerousProtocol: true,
    extensions: [gfm()],
    htmlExtensions: [gfmHtml()],
  });

const MARK_TAGS = {
  strong: 'bold',
  b: 'bold',
  em: 'italic',
  i: 'italic',
  del: 'strikethrough',
  code: 'code',
  u: 'underline',
  sup: 'super',
  sub: 'sub',
};
const BLOCK_TAGS = /^(p|h\d|pre|hr|li|td|th|[uo]l|blockquote|table|thead|tbody|tr|div)$/;

/** One line for each paragraph: `>` for each quote, its kind, and its text with the marks of each run in braces. */
function line(quote, kind, runs) {
  const merged = [];
  for (const { text, marks } of runs.filter((run) => run.text !== '')) {
    const key = [...new Set(marks)].sort((a, b) => a.localeCompare(b)).join(' ');
    if (merged.at(-1)?.key === key) merged.at(-1).text += text;
    else merged.push({ key, text });
  }
  return `${'>'.repeat(quote)}${kind}: ${merged.map(({ key, text }) => (key ? `{${key}|${text}}` : text)).join('')}`;
}

/** Writers differ in what they percent-encode. */
const linkMark = (address) =>
  `link=${unescape(encodeURI(address))}`.replace(/%([\dA-F]{2})/g, (code) => unescape(code));

const valueOf = (node, name) => node.attrs.find((attribute) => attribute.name === name)?.value;
const textOf = (node) => node.value ?? node.childNodes?.map(textOf).join('') ?? '';

export function outlineOfHtml(html) {
  const lines = [];
  let runs = [];
  const flush = ({ quote, kind, item }, evenIfEmpty) => {
    if (runs.at(-1)?.text === '\u2028') runs.at(-1).text = '';
    if (runs.length > 0 || evenIfEmpty) lines.push(line(quote, item?.kind ?? kind, runs));
    if (item && (runs.length > 0 || evenIfEmpty)) item.kind = undefined;
    runs = [];
  };

  function block(node, outer) {
    const tag = node.tagName;
    flush(outer);
    const inner = { ...outer };
    const before = lines.length;
    if (tag === 'blockquote') inner.quote++;
    if (/^h\d$/.test(tag)) inner.kind = tag;
    if (/^t[dh]$/.test(tag)) inner.kind = 'cell';
    if (/^[uo]l$/.test(tag)) {
      if (outer.item) outer.item.kind = undefined;
      Object.assign(inner, { list: tag === 'ol' ? 'number' : 'bullet', depth: outer.depth + 1 });
    }
    if (tag === 'li') inner.item = { kind: `${outer.list}${outer.depth}` };
    if (tag === 'pre' || tag === 'hr') {
      if (outer.item?.kind) flush(outer, true);
      const texts = textOf(node).replace(/\n$/, '').split('\n');
      return lines.push(
        ...texts.map((text) => line(outer.quote, tag === 'hr' ? 'rule' : 'code', [{ text, marks: [] }])),
      );
    }
    for (const child of node.childNodes) visit(child, inner);
    return flush(inner, lines.length === before && /^(h\d|li|td|th)$/.test(tag));
  }

  function visit(node, scope) {
    const { marks } = scope;
    const tag = node.tagName;
    if (node.nodeName === '#text') {
      const next = node.parentNode.childNodes[node.parentNode.childNodes.indexOf(node) + 1];
      const endsBlock = BLOCK_TAGS.test((next ?? node.parentNode).tagName ?? 'div') && next?.nodeName !== '#comment';
      let text = endsBlock ? node.value.replace(/\n$/, '') : node.value;
      if (runs.length === 0 || runs.at(-1).text === '\u2028') text = text.replace(/^\n/, '');
      if (runs.at(-1)?.isBox) {
        text = text.replace(/^ /, '');
        runs.at(-1).isBox = false;
      }
      if (text) runs.push({ text: text.replaceAll('\n', ' '), marks });
    } else if (BLOCK_TAGS.test(tag)) {
      block(node, scope);
    } else if (tag === 'br') {
      runs.push({ text: '\u2028', marks });
    } else if (tag === 'input') {
      scope.item.kind = `${valueOf(node, 'checked') === undefined ? 'todo' : 'done'}${scope.depth}`;
      runs.push({ text: '', marks, isBox: true });
    } else if (tag === 'img') {
      const alt = valueOf(node, 'alt');
      runs.push({ text: valueOf(node, 'src').startsWith('data:image/') ? '\ufffc' : alt ? `[${alt}]` : '', marks });
    } else if (tag && tag !== 'script' && tag !== 'style') {
      const mark = tag === 'a' ? valueOf(node, 'href') && linkMark(valueOf(node, 'href')) : MARK_TAGS[tag];
      for (const child of node.childNodes) visit(child, { ...scope, marks: mark ? [...marks, mark] : marks });
    }
  }

  block(parseFragment(html), { quote: 0, depth: -1, kind: 'p', marks: [] });
  return lines.length > 0 ? lines : ['p: '];
}

export function outlineOfText({ paragraphs }) {
  return paragraphs.map(({ attributes: { quote = 0, block = 'p', indent = 0, checked }, spans }) => {
    const kind = block === 'check' ? (checked ? 'done' : 'todo') : block;
    const runs = spans.map(({ text, attributes }) => ({
      text,
      marks: [
        ...Object.values(MARK_TAGS).filter((name) => attributes[name] || attributes.script === name),
        ...(attributes.link ? [linkMark(attributes.link)] : []),
      ],
    }));
    return line(quote, /^(bullet|number|check)$/.test(block) ? `${kind}${indent}` : kind, runs);
  });
}
