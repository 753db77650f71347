// A notation for what a Lexical editor shows, whichever binding it has. `¶` parts blocks. A block may start with `→`
// for each indent, then `# `, `- `, `[ ] ` or `[x] `. `{a|b;c|d}` is a table of two rows, and `+` parts the paragraphs
// of a cell. `<b>…</>` is bold, `<l>…</>` a link and `<bl>…</>` both.
import { $createLinkNode, $isLinkNode } from '@lexical/link';
import { $createListItemNode, $createListNode, $isListNode } from '@lexical/list';
import { $createHeadingNode, $isHeadingNode } from '@lexical/rich-text';
import { $createTableCellNode, $createTableNode, $createTableRowNode, $isTableNode } from '@lexical/table';
import { $createParagraphNode, $createTextNode, $getRoot, $isTextNode } from 'lexical';

export const ADDRESS = 'https://example.com/';

function $inline(notation) {
  return [...notation.matchAll(/<([bl]+)>(.*?)<\/>|([^<]+)/g)].map(([, tag = '', styled, plain]) => {
    const text = $createTextNode(styled ?? plain).setFormat(tag.includes('b') ? 'bold' : 0);
    return tag.includes('l') ? $createLinkNode(ADDRESS).append(text) : text;
  });
}

const $paragraph = (notation) => $createParagraphNode().append(...$inline(notation));
const $cell = (notation) => $createTableCellNode().append(...notation.split('+').map($paragraph));
const $row = (notation) => $createTableRowNode().append(...notation.split('|').map($cell));

/** Fills an empty editor. Indents are not read. */
export function $buildBlocks(notation) {
  const root = $getRoot().clear();
  for (const block of notation.split('¶')) {
    const [, prefix, text] = /^(# |- |\[[ x]\] |)(.*)$/.exec(block);
    if (block.startsWith('{')) root.append($createTableNode().append(...block.slice(1, -1).split(';').map($row)));
    else if (prefix === '') root.append($paragraph(text));
    else if (prefix === '# ') root.append($createHeadingNode('h1').append(...$inline(text)));
    else {
      const type = prefix === '- ' ? 'bullet' : 'check';
      const last = root.getLastChild();
      if (!$isListNode(last) || last.getListType() !== type) root.append($createListNode(type));
      const item = $createListItemNode(type === 'check' ? prefix === '[x] ' : undefined);
      root.getLastChild().append(item.append(...$inline(text)));
    }
  }
}

function $printInline(block) {
  let [line, open] = ['', ''];
  for (const node of block.getChildren().flatMap((child) => ($isLinkNode(child) ? child.getChildren() : child))) {
    const tag = ($isTextNode(node) && node.hasFormat('bold') ? 'b' : '') + ($isLinkNode(node.getParent()) ? 'l' : '');
    if (tag !== open) line += (open && '</>') + (tag && `<${tag}>`);
    open = tag;
    line += node.getTextContent();
  }
  return line + (open && '</>');
}

function $printList(list, depth) {
  return list.getChildren().flatMap((item) => {
    if ($isListNode(item.getFirstChild())) return $printList(item.getFirstChild(), depth + 1);
    const prefix = list.getListType() !== 'check' ? '- ' : item.getChecked() ? '[x] ' : '[ ] ';
    return '→'.repeat(depth) + prefix + $printInline(item);
  });
}

function $printBlock(block) {
  if ($isListNode(block)) return $printList(block, 0);
  if (!$isTableNode(block))
    return '→'.repeat(block.getIndent()) + ($isHeadingNode(block) ? '# ' : '') + $printInline(block);
  const $printCell = (cell) => cell.getChildren().flatMap($printBlock).join('+');
  const rows = block.getChildren().map((row) => row.getChildren().map($printCell).join('|'));
  return `{${rows.join(';')}}`;
}

export const printBlocks = (editor) => editor.read(() => $getRoot().getChildren().flatMap($printBlock).join('¶'));
