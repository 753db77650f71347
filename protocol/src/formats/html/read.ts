import type { AttributedText } from '../../text/index.ts';
import { decodeAs, decodeText, peekText, placeIn } from '../shared/files/decode-text.ts';
import { FormatError, type ReadContext } from '../format.ts';
import { producerOf } from './producers.ts';
import { parseTree } from './tree.ts';
import { Walker } from './walker.ts';

function decodes(label: string, bytes: Uint8Array): boolean {
  try {
    decodeAs(label, bytes, true);
    return true;
  } catch {
    return false;
  }
}

/**
 * The charset that the page declares, unless its bytes say otherwise: editors and clipboards change a page's encoding
 * and leave its `meta` as it was. Text in another encoding is almost never valid UTF-8 by chance.
 */
function ownCharset(bytes: Uint8Array): string | undefined {
  const label = /<(?:meta|\?xml)\s[^<>]*?(?:charset|encoding)\s*=\s*["']?([\w.:-]+)/i.exec(peekText(bytes))?.[1];
  if (!label || /^(utf|unicode)/i.test(label)) return undefined;
  return /^iso-2022/i.test(label) || !decodes('utf-8', bytes) ? label : undefined;
}

/** HTML may leave out its closing tags, so a cut shows only inside a tag, or in a page that we wrote ourselves. */
function checkComplete(source: string): void {
  const lastTag = source.lastIndexOf('<');
  const endsInTag = /^<[a-z/!][^>]*$/i.test(source.slice(lastTag));
  const isOurs = source.slice(0, 200).includes('<meta name="generator" content="Glyphsync">');
  if (endsInTag || (isOurs && !source.includes('</html>'))) {
    throw new FormatError('html', 'malformed', 'the file is cut off', placeIn(source, source.length));
  }
}

export function readHtml(bytes: Uint8Array, context: ReadContext): AttributedText {
  const source = decodeText('html', bytes, context, ownCharset(bytes));
  checkComplete(source);
  return new Walker(parseTree('html', source), producerOf(source), context).read();
}
