// A browser's work for each key grows with all that it has laid out, so a long document is shown in chunks that it
// may skip while they are off the screen. Lexical needs the blocks to be the root's own children. The chunks are
// therefore in a shadow tree, and each takes its blocks through a slot. Only Chromium gains by it: WebKit and
// Firefox get slower, and Firefox's caret cannot cross from one slot to the next.
import { IS_CHROME } from 'lexical';
import { adoptStyles } from '../../view/style-sheet.ts';

/** In blocks. A document of fewer is left as it is. */
const LONG = 128;
const CHUNK = 32;
const CHARACTERS_PER_LINE = 80;

// The keys that go to the document's start and end find nothing in a chunk that is skipped. A click beside
// the text needs the chunk itself to be editable, which a shadow tree does not inherit.
const CHUNK_CSS = `
slot { display: block; overflow-clip-margin: 2em; -webkit-user-modify: inherit; }
@media screen { slot:not(:first-child, :last-child) { content-visibility: auto; } }`;

type Block = Element | Text;

/** Margins do not collapse across a chunk's edge, and a quote's bar does not reach over it. */
const startsWell = (block: Block): boolean => block.nodeName === 'P';

function inChunks(blocks: readonly Block[]): Block[][] {
  const chunks: Block[][] = [[]];
  for (const block of blocks) {
    if (chunks.at(-1)!.length >= (startsWell(block) ? CHUNK : 2 * CHUNK)) chunks.push([]);
    chunks.at(-1)!.push(block);
  }
  return chunks;
}

const linesIn = ({ textContent }: Block): number => Math.ceil((textContent.length || 1) / CHARACTERS_PER_LINE) + 0.4;

class Chunks {
  readonly #shadow: ShadowRoot;
  readonly #slotOf = new WeakMap<Node, HTMLSlotElement>();
  readonly #changes = new MutationObserver((records) => this.#arrange(records));
  #contents = new Map<HTMLSlotElement, readonly Block[]>();

  constructor(root: HTMLElement) {
    this.#shadow = root.attachShadow({ mode: 'closed', slotAssignment: 'manual' });
    // A child that has no slot is not shown, and the browser and Lexical's block cursor add some between updates.
    this.#changes.observe(root, { childList: true });
    this.#arrange([]);
    adoptStyles(this.#shadow.firstElementChild!, CHUNK_CSS);
  }

  slotOf(block: Node): HTMLSlotElement | undefined {
    return this.#slotOf.get(block);
  }

  catchUp(): void {
    const records = this.#changes.takeRecords();
    if (records.length > 0) this.#arrange(records);
  }

  /** A block that has not moved stays in its chunk, and any other joins that of the block before it. */
  #arrange(records: readonly MutationRecord[]): void {
    for (const { addedNodes } of records) for (const node of addedNodes) this.#slotOf.delete(node);
    const before = this.#contents;
    let slot = this.#shadow.querySelector('slot') ?? this.#shadow.appendChild(this.#newSlot());
    const runs = new Map<HTMLSlotElement, Block[]>([[slot, []]]);
    for (let node = this.#shadow.host.firstChild; node; node = node.nextSibling) {
      if (node.nodeType === Node.COMMENT_NODE) continue;
      slot = this.#slotOf.get(node) ?? slot;
      if (!runs.has(slot)) runs.set(slot, []);
      runs.get(slot)!.push(node as Block);
    }

    this.#contents = runs;
    for (const old of before.keys()) if (!runs.has(old)) old.remove();
    for (const [first, blocks] of new Map(runs)) {
      const old = before.get(first);
      if (
        old?.length === blocks.length &&
        blocks.every((block, index) => block === old[index] && this.#slotOf.has(block))
      )
        continue;
      const [own, ...others] = blocks.length > 3 * CHUNK ? inChunks(blocks) : [blocks];
      this.#fill(first, own!);
      first.after(...others.map((chunk) => this.#fill(this.#newSlot(), chunk)));
    }
  }

  #newSlot(): HTMLSlotElement {
    return this.#shadow.ownerDocument.createElement('slot');
  }

  #fill(slot: HTMLSlotElement, blocks: readonly Block[]): HTMLSlotElement {
    for (const block of blocks) this.#slotOf.set(block, slot);
    this.#contents.set(slot, blocks);
    slot.assign(...blocks);
    slot.style.containIntrinsicBlockSize = `auto ${blocks.reduce((sum, block) => sum + linesIn(block), 0)}lh`;
    return slot;
  }
}

const chunksByRoot = new WeakMap<HTMLElement, Chunks>();

/** Call it once the root's children are drawn, before anything measures or selects them. */
export function keepInChunks(root: HTMLElement, blockCount: number): void {
  const chunks = chunksByRoot.get(root);
  if (chunks) chunks.catchUp();
  else if (IS_CHROME && blockCount >= LONG && root.localName === 'div' && !root.shadowRoot)
    chunksByRoot.set(root, new Chunks(root));
}

/** The chunk that shows something inside `root`, if the document is in chunks. */
export function chunkOf(root: HTMLElement, inside: Node): HTMLElement | undefined {
  let block = inside;
  while (block.parentNode && block.parentNode !== root) block = block.parentNode;
  return chunksByRoot.get(root)?.slotOf(block);
}
