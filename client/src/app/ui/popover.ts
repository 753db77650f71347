import { type Child, h } from './element.ts';
import { onViewChange, visibleBox } from './viewport.ts';

const GAP = 6;
const MARGIN = 8;

/** Puts a fixed element under `anchor`, or above it where there is more room, and inside what can be seen. */
export function placeBeside(panel: HTMLElement, anchor: DOMRect): void {
  const view = visibleBox();
  const within = (y: number): number => Math.max(view.top, Math.min(y, view.bottom));
  const [top, bottom] = [within(anchor.top) - GAP, within(anchor.bottom) + GAP];
  const [above, below] = [top - view.top - MARGIN, view.bottom - bottom - MARGIN];
  const goesAbove = panel.scrollHeight > below && above > below;
  panel.style.maxHeight = `${goesAbove ? above : below}px`;
  panel.style.top = `${goesAbove ? top - panel.offsetHeight : bottom}px`;
  panel.style.left = `${Math.max(view.left + MARGIN, Math.min(anchor.left, view.right - panel.offsetWidth - MARGIN))}px`;
}

export interface PopoverOptions {
  /** The button that opened it, or a place in the text. */
  readonly anchor: HTMLElement | Range;
  readonly label: string;
  readonly role?: 'dialog' | 'menu';
  readonly className?: string;
  readonly onClose?: () => void;
}

export interface Popover {
  readonly panel: HTMLElement;
  /** Also gives the focus back to where it was. */
  close(this: void): void;
}

let current: (Popover & { anchor: HTMLElement | Range }) | undefined;

/** Shows one panel at a time, until Escape, a click elsewhere, or the focus leaving it. Its own button closes it again. */
export function openPopover(options: PopoverOptions, ...children: Child[]): Popover {
  const { anchor, label, role = 'dialog', className = '', onClose } = options;
  const reopened = current?.anchor === anchor;
  current?.close();
  const panel = h('div', { className: `popover ${className}`, role, ariaLabel: label, tabIndex: -1 }, ...children);
  if (reopened) {
    onClose?.();
    return { panel, close() {} };
  }

  const opener = anchor instanceof HTMLElement ? anchor : undefined;
  const focused = document.activeElement;
  const open = new AbortController();
  const resizes = new ResizeObserver(place);

  function place(): void {
    placeBeside(panel, anchor.getBoundingClientRect());
  }

  function dismiss(): void {
    if (open.signal.aborted) return;
    open.abort();
    resizes.disconnect();
    current = undefined;
    panel.remove();
    if (opener) opener.ariaExpanded = 'false';
    onClose?.();
  }

  function close(): void {
    if (open.signal.aborted) return;
    dismiss();
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  }

  function dismissIfOutside({ target }: Event): void {
    if (!(target instanceof Node) || !(panel.contains(target) || opener?.contains(target))) dismiss();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.isComposing || !(event.key === 'Escape' || (event.key === 'Tab' && role === 'menu'))) return;
    event.preventDefault();
    event.stopPropagation();
    close();
  }

  (opener?.closest('dialog') ?? document.body).append(panel);
  if (opener) opener.ariaExpanded = 'true';
  place();
  resizes.observe(panel);
  const first = ['input:not([type=color])', '[aria-checked=true]', 'button'].map((kind) =>
    panel.querySelector<HTMLElement>(kind),
  );
  (first.find(Boolean) ?? panel).focus({ preventScroll: true });

  const listening = { signal: open.signal, capture: true };
  addEventListener('pointerdown', dismissIfOutside, listening);
  addEventListener('focusin', dismissIfOutside, listening);
  addEventListener('keydown', onKeyDown, listening);
  onViewChange(place, open.signal);
  current = { panel, close, anchor };
  return current;
}
