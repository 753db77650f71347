// On iOS a keyboard does not shrink the page: it covers it, and what is left to see may be panned anywhere within it.

/** Less than a keyboard, and more than an address bar. */
export const LEAST_COVER = 80;
/** What a phone on its side has above its keyboard is less than this. */
const CRAMPED_HEIGHT = 280;

/** The part of the window that can be seen, in the coordinates of `getBoundingClientRect`. */
export function visibleBox(): DOMRect {
  const { clientWidth, clientHeight } = document.documentElement;
  const { offsetLeft = 0, offsetTop = 0, width = clientWidth, height = clientHeight } = visualViewport ?? {};
  return new DOMRect(offsetLeft, offsetTop, width, height);
}

/** Zooming in also hides some of the window, but then a toolbar that followed would only be in the way. */
export const isKeyboardUp = (): boolean =>
  (visualViewport?.scale ?? 1) < 1.01 && document.documentElement.clientHeight - visibleBox().height > LEAST_COVER;

/** Calls `listener` when the page scrolls, or a keyboard, a pan or a zoom changes what can be seen of it. */
export function onViewChange(listener: () => void, signal?: AbortSignal): void {
  for (const target of [window, visualViewport])
    for (const type of ['resize', 'scroll']) target?.addEventListener(type, listener, { signal });
}

/**
 * Keeps `--hidden-above` and `--hidden-below` on the elements at the window's edges, for their styles to clear. They are
 * not set on the root, where each change would restyle all of a long document.
 */
export function followKeyboard(): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync('.top, dialog, .toasts {}');
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  const { style } = sheet.cssRules[0] as CSSStyleRule;
  onViewChange(() => {
    const { top, bottom, height } = visibleBox();
    const { clientHeight } = document.documentElement;
    const [above, below] = isKeyboardUp() ? [top, Math.max(0, clientHeight - bottom)] : [0, 0];
    const isCramped = matchMedia('(pointer: coarse)').matches && height * (visualViewport?.scale ?? 1) < CRAMPED_HEIGHT;
    document.documentElement.classList.toggle('cramped', isCramped);
    style.setProperty('--hidden-above', `${above}px`);
    style.setProperty('--hidden-below', `${below}px`);
  });
}
