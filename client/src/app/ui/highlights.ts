export function removeHighlight(name: string): void {
  // WebKit paints again only the ranges that leave a highlight, not those of a highlight that leaves the registry.
  CSS.highlights.get(name)?.clear();
  CSS.highlights.delete(name);
}
