// A notation for what a Lexical editor shows, whichever binding it has. `¶` parts blocks. A block may start with `→`
// for each indent, then `# `, `- `, `[ ] ` or `[x] `. `{a|b;c|d}` is a table of two rows, and `+` parts the paragraphs
// of a cell. `<b>…</>` is bold, `<l>…</>` a link and `<bl>…</>` both. Of an app's nodes, `<m>…</>` is a mark and `@`
// a chip; a block that ends in `«` starts a callout, and one that ends in `»` goes on in it.
import { $createLinkNode, $isLinkNode } from '@lexical/link';
import { $createListItemNode, $createListNode, $isListNode } from '@lexical/list';
import { $createMarkNode, $isMarkNode } from '@lexical/mark';
import { $createHeadingNode, $isHeadingNode } from '@lexical/rich-text';
import { $createTableCellNode, $createTableNode, $createTableRowNode, $isTableNode } from '@lexical/table';
import {
  $createParagraphNode,
  $createTextNode,
  $getRoot,
  $isElementNode,
  $isTextNode,
  $parseSerializedNode,
} from 'lexical';

export const ADDRESS = 'https://example.com/';

function $inline(notation) {
  return [...notation.matchAll(/<([blm]+)>(.*?)<\/>|(@|[^<@]+)/g)].map(([, tag = '', styled, plain]) => {
    if (plain === '@') return $parseSerializedNode({ type: 'chip' });
    const text = $createTextNode(styled ?? plain).setFormat(tag.includes('b') ? 'bold' : 0);
    if (tag.includes('m')) return $createMarkNode(['note']).append(text);
    return tag.includes('l') ? $createLinkNode(ADDRESS).append(text) : text;
  });
}

const $paragraph = (notation) => $createParagraphNode().append(...$inline(notation));
const $cell = (notation) => $createTableCellNode().append(...notation.split('+').map($paragraph));
const $row = (notation) => $createTableRowNode().append(...notation.split('|').map($cell));

/** Fills an empty editor. Indents are not read. */
export function $buildBlocks(notation) {
  $getRoot().clear();
  for (const written of notation.split('¶')) {
    const block = written.replace(/[«»]$/, '');
    if (written.endsWith('«')) $getRoot().append($parseSerializedNode({ type: 'callout', children: [] }));
    const root = block === written ? $getRoot() : $getRoot().getLastChild();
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

const $leavesOf = (node) => ($isElementNode(node) ? node.getChildren().flatMap($leavesOf) : node);

function $printInline(block) {
  let [line, open] = ['', ''];
  for (const node of $leavesOf(block)) {
    const $in = (isWanted, letter) => (node.getParents().some(isWanted) ? letter : '');
    const tag =
      ($isTextNode(node) && node.hasFormat('bold') ? 'b' : '') + $in($isLinkNode, 'l') + $in($isMarkNode, 'm');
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
  if (!$isElementNode(block)) return block.getTextContent();
  if (block.getType() === 'callout')
    return block
      .getChildren()
      .flatMap($printBlock)
      .map((line, index) => line + (index === 0 ? '«' : '»'));
  if ($isListNode(block)) return $printList(block, 0);
  if (!$isTableNode(block))
    return '→'.repeat(block.getIndent()) + ($isHeadingNode(block) ? '# ' : '') + $printInline(block);
  const $printCell = (cell) => cell.getChildren().flatMap($printBlock).join('+');
  const rows = block.getChildren().map((row) => row.getChildren().map($printCell).join('|'));
  return `{${rows.join(';')}}`;
}

export const printBlocks = (editor) => editor.read(() => $getRoot().getChildren().flatMap($printBlock).join('¶'));
