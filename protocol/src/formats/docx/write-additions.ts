import type { AttributesInit } from '../../text/index.ts';
import { ADDITIONS_NAMESPACE, type BookmarkKind, bookmarkName } from './additions.ts';
import { escapeXml, tag, UNWRITABLE } from './markup.ts';

/** JSON can spell the characters that XML cannot hold. */
export const jsonOf = (value: object): string =>
  JSON.stringify(value).replace(UNWRITABLE, (character) => `\\u${character.charCodeAt(0).toString(16)}`);

export class AdditionsWriter {
  readonly #indexes = new Map<string, number>();
  #bookmarks = 0;

  /** Puts the markup inside a bookmark that stands for the attributes, if there are any. */
  mark(kind: BookmarkKind, attributes: AttributesInit, markup = ''): string {
    if (Object.keys(attributes).length === 0) return markup;
    const json = jsonOf(attributes);
    if (!this.#indexes.has(json)) this.#indexes.set(json, this.#indexes.size);
    const id = this.#bookmarks++;
    const start = tag('w:bookmarkStart', { 'w:id': id, 'w:name': bookmarkName(kind, this.#indexes.get(json)!, id) });
    return start + markup + tag('w:bookmarkEnd', { 'w:id': id });
  }

  with(images: readonly string[]): string {
    const attributes = [...this.#indexes.keys()].map((json) => tag('attributes', {}, escapeXml(json)));
    return tag('additions', { xmlns: ADDITIONS_NAMESPACE }, attributes.join('') + images.join(''));
  }
}
