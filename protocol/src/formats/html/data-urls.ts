import { dataUrl } from '../shared/images/web-images.ts';

/** `escapeHtml` lets no NUL through, so only a placeholder holds one. */
const FENCE = '\0';

/**
 * Most of a page is base64. Markup holds placeholders until the very end, so that those megabytes are encoded once
 * and not copied at every level of nesting.
 */
export class DataUrls {
  readonly #urls: string[] = [];

  placeholder(type: string, bytes: Uint8Array): string {
    return FENCE + (this.#urls.push(dataUrl(type, bytes)) - 1) + FENCE;
  }

  fillString(markup: string): string {
    return fill(markup, this.#urls, (text) => text).join('');
  }

  fillBytes(markup: string): Uint8Array {
    const encoder = new TextEncoder();
    const encode = (text: string): Uint8Array => encoder.encode(text);
    const parts = fill(markup, this.#urls.map(encode), encode);
    const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
    let offset = 0;
    for (const part of parts) {
      bytes.set(part, offset);
      offset += part.length;
    }
    return bytes;
  }
}

function fill<T>(markup: string, urls: readonly T[], convert: (text: string) => T): T[] {
  return markup.split(FENCE).map((part, index) => (index % 2 === 0 ? convert(part) : urls[Number(part)]!));
}
