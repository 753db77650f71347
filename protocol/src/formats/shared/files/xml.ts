// XML as a plain tree. The parser knows only XML's five entities, so nothing that a file declares is fetched or expanded.
import { SaxesParser } from 'saxes';
import { FormatError, IMPORT_LIMITS } from '../../format.ts';
import { decodeText, peekText } from './decode-text.ts';
import type { XmlElement } from './xml-element.ts';

export interface XmlOptions {
  /** The name of the file inside a package, for messages. */
  readonly part?: string;
  /** The prefix by which the reader knows a namespace, whatever the file calls it. */
  readonly prefixOf?: (namespace: string) => string | undefined;
}

type Prefixes = ReadonlyMap<string, string | undefined>;

interface OpenElement extends XmlElement {
  children: XmlElement[];
  text: string;
}

const [LESS_THAN, SLASH] = [0x3c, 0x2f];
const NO_CHILDREN: XmlElement[] = [];
const NO_ATTRIBUTES = {};

/** Counting is some ten times as quick as parsing, so a file past the limit is refused before the work. */
export function countElements(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === LESS_THAN && bytes[at + 1] !== SLASH) count++;
  return count;
}

export function checkXmlSize(format: string, bytes: number, elements = 0): void {
  const { xmlBytes, xmlElements } = IMPORT_LIMITS;
  if (bytes <= xmlBytes && elements <= xmlElements) return;
  const limit = bytes > xmlBytes ? `${xmlBytes / 2 ** 20} MiB` : `${xmlElements.toLocaleString('en')} elements`;
  throw new FormatError(format, 'over-limit', `its XML is larger than the limit of ${limit}`);
}

function withDeclared(outer: Prefixes, attributes: Record<string, string>, { prefixOf }: XmlOptions): Prefixes {
  let inner: Map<string, string | undefined> | undefined;
  for (const name in attributes) {
    if (!name.startsWith('xmlns')) continue;
    const [prefix, known] = [name.slice('xmlns:'.length), prefixOf?.(attributes[name]!)];
    if ((inner ?? outer).get(prefix) !== known) (inner ??= new Map(outer)).set(prefix, known);
    // Each change copies the map, so its size must be bounded.
    if (inner && inner.size > IMPORT_LIMITS.nesting) break;
  }
  return inner ?? outer;
}

function localAttributes(attributes: Record<string, string>, prefixes: Prefixes): Record<string, string> {
  let local: Record<string, string> | undefined;
  for (const name in attributes) {
    const colon = name.indexOf(':');
    const isReference = colon > 0 && prefixes.get(name.slice(0, colon)) === 'r';
    if (!name.startsWith('xmlns'))
      (local ??= {})[(isReference ? 'r:' : '') + name.slice(colon + 1)] = attributes[name]!;
  }
  return local ?? NO_ATTRIBUTES;
}

export function parseXml(format: string, bytes: Uint8Array, options: XmlOptions = {}): XmlElement {
  const declared = /^<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.-]+)/i.exec(peekText(bytes, 256))?.[1];
  const source = decodeText(format, bytes, { warn() {} }, declared ?? 'utf-8');
  const parser = new SaxesParser();
  const fault = (code: FormatError['code'], cause: string): FormatError =>
    new FormatError(format, code, cause, `line ${parser.line}${options.part ? ` of ${options.part}` : ''}`);

  const top: OpenElement = { name: '', attributes: NO_ATTRIBUTES, children: [], text: '' };
  const open = [top];
  const scopes: Prefixes[] = [new Map()];
  // One string for each name, or a large file would hold millions of them.
  const names = new Map<Prefixes, Map<string, string>>();
  function nameOf(written: string, prefixes: Prefixes): string {
    if (!names.has(prefixes)) names.set(prefixes, new Map());
    const known = names.get(prefixes)!;
    if (!known.has(written)) {
      const colon = written.indexOf(':');
      const prefix = prefixes.get(written.slice(0, Math.max(colon, 0)));
      known.set(written, `${prefix ? `${prefix}:` : ''}${written.slice(colon + 1)}`);
    }
    return known.get(written)!;
  }

  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > IMPORT_LIMITS.xmlNesting) {
      throw fault('over-limit', `its XML nests deeper than ${IMPORT_LIMITS.xmlNesting} levels`);
    }
    const prefixes = withDeclared(scopes.at(-1)!, attributes, options);
    const element = {
      name: nameOf(name, prefixes),
      attributes: localAttributes(attributes, prefixes),
      children: NO_CHILDREN,
      text: '',
    };
    const parent = open.at(-1)!;
    if (parent.children === NO_CHILDREN) parent.children = [element];
    else parent.children.push(element);
    open.push(element);
    scopes.push(prefixes);
  });
  parser.on('closetag', () => {
    open.pop();
    const closed = scopes.pop()!;
    if (closed !== scopes.at(-1)) names.delete(closed);
  });
  for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => (open.at(-1)!.text += text));
  parser.on('doctype', (doctype) => {
    if (doctype.includes('<!ENTITY')) throw fault('unsupported', 'its XML declares entities, which are never expanded');
  });
  parser.on('error', ({ message }) => {
    throw fault('malformed', `its XML is damaged: ${message.replace(/^[\d:]+ |\.$/g, '').slice(0, 80)}`);
  });
  parser.write(source.trimStart()).close();
  return top.children[0]!;
}
