import type { Format, FormatWarning } from '@glyphsync/protocol/formats';
import { create as contentDisposition } from 'content-disposition';

export const WARNINGS_HEADER = 'Glyphsync-Warnings';

/** Proxies refuse a response whose headers pass 4 KiB in all. */
const MAX_WARNINGS_LENGTH = 2500;
/** File systems allow 255 bytes. */
const MAX_NAME_BYTES = 120;

const asciiJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** JSON in ASCII. If the warnings do not all fit, one of each code goes first, and the last counts the rest. */
export function warningsHeader(warnings: readonly FormatWarning[]): Record<string, string> {
  if (warnings.length === 0) return {};
  const codes = new Set<string>();
  const firsts = new Set(warnings.filter(({ code }) => !codes.has(code) && codes.add(code)));
  const shown = new Set<FormatWarning>();
  let length = 0;
  for (const warning of new Set([...firsts, ...warnings])) {
    const own = asciiJson(warning).length + 1;
    if (length + own > MAX_WARNINGS_LENGTH) continue;
    shown.add(warning);
    length += own;
  }
  const listed = warnings.filter((warning) => shown.has(warning));
  const left = warnings.length - listed.length;
  if (left > 0) listed.push({ code: 'more-warnings', message: `${left} more did not fit in the header.` });
  return { [WARNINGS_HEADER]: asciiJson(listed) };
}

/** A document's name may hold anything, such as a path or marks that reverse the extension on screen. */
function fileName(document: string, extension: string): string {
  const plain = document.replace(/[/\\:*?"<>|%\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, '_').replace(/^[.\s]+/, '');
  const { read } = new TextEncoder().encodeInto(plain, new Uint8Array(MAX_NAME_BYTES));
  return `${plain.slice(0, read).trimEnd() || 'document'}.${extension}`;
}

export function downloadHeaders(document: string, { mediaType, extensions }: Format): Record<string, string> {
  const name = fileName(document, extensions[0]!);
  const needsCharset = /^text\/(?!rtf)[^;]*$/.test(mediaType);
  return {
    'content-type': needsCharset ? `${mediaType}; charset=utf-8` : mediaType,
    'content-disposition': contentDisposition(name, { fallback: name.replace(/[^ -~]/gu, '_') }),
  };
}

/** Fastify sends a `Buffer` as it is. */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
