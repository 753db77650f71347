import { FormatError, IMPORT_LIMITS } from '../../format.ts';
import { fromBase64 } from '../../shared/files/base64.ts';
import { peekText } from '../../shared/files/decode-text.ts';
import { checkXmlSize, countElements, parseXml } from '../../shared/files/xml.ts';
import type { XmlElement } from '../../shared/files/xml-element.ts';
import { quoted } from '../../shared/warnings.ts';
import { type Plist, Uid } from './plist.ts';

/** Apple writes a string's carriage returns as they are. XML would drop them, and runs count their characters. */
function keepingReturns(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(0x0d) || !/^[^\r]*\n/.test(peekText(bytes, 256))) return bytes;
  const source = peekText(bytes, bytes.length);
  return new TextEncoder().encode(source.replace(/<string>[^<]*/g, (string) => string.replaceAll('\r', '&#13;')));
}

export function readXmlPlist(format: string, bytes: Uint8Array): Plist {
  const fault = (cause: string): FormatError => new FormatError(format, 'malformed', cause, 'its property list');

  function dictionaryOf(members: readonly XmlElement[], depth: number): Plist {
    const entries = new Map<string, Plist>();
    for (let index = 0; index < members.length; index += 2) {
      if (members[index]!.name !== 'key') throw fault('a value has no key');
      entries.set(members[index]!.text, plistOf(members[index + 1], depth + 1));
    }
    const reference = entries.get('CF$UID');
    return Number.isInteger(reference) && (reference as number) >= 0 ? new Uid(reference as number) : entries;
  }

  function plistOf(element: XmlElement | undefined, depth: number): Plist {
    if (!element) throw fault('a value is missing');
    if (depth > IMPORT_LIMITS.nesting) {
      throw new FormatError(format, 'over-limit', `it nests deeper than ${IMPORT_LIMITS.nesting} levels`);
    }
    const { name, text, children } = element;
    if (name === 'dict') return dictionaryOf(children, depth);
    if (name === 'array') return children.map((member) => plistOf(member, depth + 1));
    if (name === 'string' || name === 'date') return text;
    if (name === 'true' || name === 'false') return name === 'true';
    if (name === 'integer' || name === 'real') return Number(text);
    const data = name === 'data' ? fromBase64(text) : undefined;
    if (!data) throw fault(`a ${quoted(name)} element is damaged or unknown`);
    return data;
  }

  checkXmlSize(format, bytes.length, countElements(bytes));
  return plistOf(parseXml(format, keepingReturns(bytes)).children[0], 0);
}
