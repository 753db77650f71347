/** Scrolls one line of an element into view, through every box that scrolls, and clear of their `scroll-padding`. */
export function scrollToLine(element: HTMLElement, line: { top: number; bottom: number }): void {
  const { top, bottom } = element.getBoundingClientRect();
  const { style } = element;
  // Negative margins narrow what is scrolled to.
  style.scrollMarginBlock = `${top - line.top}px ${line.bottom - bottom}px`;
  element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
  style.scrollMarginBlock = '';
  if (style.length === 0) element.removeAttribute('style');
}
