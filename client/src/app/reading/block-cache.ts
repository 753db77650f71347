/** The longest that reading may hold up a keystroke. */
const SLICE_MS = 4;

const HOLDS_ROWS = new Set(['table', 'thead', 'tbody']);

/** The children of `root`, with a table's rows in its place. */
function* blocksOf(root: Element): Generator<Element> {
  for (let block = root.firstElementChild; block; block = block.nextElementSibling) {
    if (HOLDS_ROWS.has(block.localName) || block.classList.contains('glyphsync-table')) yield* blocksOf(block);
    else yield block;
  }
}

/**
 * Keeps `read(block)` for each block of `root`, and gives `report` all of them, in order: first at once, and then
 * `delay` ms after a change. Only changed blocks are read again, a few milliseconds at a time. Call the result to stop.
 */
export function watchBlocks<Value>(
  root: Element,
  delay: number,
  read: (block: Element) => Value,
  report: (values: Value[]) => void,
): () => void {
  const cache = new WeakMap<Node, Value>();
  let timer: ReturnType<typeof setTimeout> | undefined;

  function schedule(wait: number): void {
    timer ??= setTimeout(catchUp, wait);
  }

  function catchUp(): void {
    timer = undefined;
    const values: Value[] = [];
    let deadline: number | undefined;
    for (const block of blocksOf(root)) {
      if (!cache.has(block)) {
        deadline ??= performance.now() + SLICE_MS;
        if (performance.now() > deadline) return schedule(0);
        cache.set(block, read(block));
      }
      values.push(cache.get(block)!);
    }
    report(values);
  }

  const observer = new MutationObserver((mutations) => {
    for (const { target, addedNodes } of mutations) {
      // A block may have changed while it was out of the page.
      for (const added of addedNodes) {
        cache.delete(added);
        if (added instanceof Element) for (const row of added.querySelectorAll('tr')) cache.delete(row);
      }
      for (let node: Node | null = target; node && node !== root; node = node.parentNode) cache.delete(node);
    }
    schedule(delay);
  });
  observer.observe(root, { subtree: true, childList: true, characterData: true, attributeFilter: ['alt'] });
  catchUp();

  return () => {
    observer.disconnect();
    clearTimeout(timer);
  };
}
