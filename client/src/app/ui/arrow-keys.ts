const middle = (item: Element): { x: number; y: number } => {
  const { x, y, width, height } = item.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
};

/** The item in the nearest row above or below that is most nearly in the same column. */
function inNextRow(items: HTMLElement[], from: HTMLElement, direction: 1 | -1): HTMLElement | undefined {
  const start = middle(from);
  const distance = (item: HTMLElement): number => {
    const { x, y } = middle(item);
    const down = (y - start.y) * direction;
    return down < from.offsetHeight / 2 ? Infinity : down * 1000 + Math.abs(x - start.x);
  };
  return items.filter((item) => distance(item) < Infinity).sort((a, b) => distance(a) - distance(b))[0];
}

function itemForKey(key: string, items: HTMLElement[], from: HTMLElement): HTMLElement | undefined {
  const index = items.indexOf(from);
  switch (key) {
    case 'ArrowRight':
      return items[(index + 1) % items.length];
    case 'ArrowLeft':
      return items.at(index - 1);
    case 'ArrowDown':
      return inNextRow(items, from, 1) ?? items[0];
    case 'ArrowUp':
      return inNextRow(items, from, -1) ?? items.at(-1);
    case 'Home':
      return items[0];
    case 'End':
      return items.at(-1);
    default:
      return undefined;
  }
}

/**
 * Makes the buttons in a row, a column or a grid one stop for Tab, with arrow keys between them. Call the result after
 * adding, removing or hiding any.
 */
export function useArrowKeys(group: HTMLElement): () => void {
  const buttons = (): HTMLElement[] => [...group.querySelectorAll<HTMLElement>('button:not([hidden])')];
  const makeStop = (stop: EventTarget | null | undefined): void => {
    for (const item of buttons()) item.tabIndex = item === stop ? 0 : -1;
  };
  group.addEventListener('focusin', ({ target }) => {
    if (target instanceof HTMLButtonElement) makeStop(target);
  });
  group.addEventListener('keydown', (event) => {
    if (event.defaultPrevented || !(event.target instanceof HTMLButtonElement)) return;
    const next = itemForKey(event.key, buttons(), event.target);
    if (!next) return;
    event.preventDefault();
    next.focus();
  });
  const refresh = (): void => makeStop(buttons().find((item) => item.tabIndex === 0) ?? buttons()[0]);
  refresh();
  return refresh;
}
