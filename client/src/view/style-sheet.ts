const sheets = new WeakMap<Document, Map<string, CSSStyleSheet>>();

/**
 * Makes `css` apply where `element` stands, shadow roots and frames included, once however often it is called. A
 * constructed sheet needs no bundler support, and no exception in a content security policy.
 */
export function adoptStyles(element: Element, css: string): void {
  const document = element.ownerDocument;
  const window = document.defaultView;
  if (!window || !('adoptedStyleSheets' in document)) return;
  const known = sheets.get(document) ?? new Map<string, CSSStyleSheet>();
  sheets.set(document, known);
  let sheet = known.get(css);
  if (!sheet) {
    sheet = new window.CSSStyleSheet();
    sheet.replaceSync(css);
    known.set(css, sheet);
  }
  const root = element.getRootNode();
  const scope = root instanceof window.ShadowRoot ? root : document;
  if (!scope.adoptedStyleSheets.includes(sheet)) scope.adoptedStyleSheets = [...scope.adoptedStyleSheets, sheet];
}
