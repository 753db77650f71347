import { writeZip } from '../shared/files/zip.ts';
import { SCHEMAS, tag } from './markup.ts';

const OFFICE = `${SCHEMAS}/officeDocument/2006`;
const TYPE_PREFIX = 'application/vnd.openxmlformats-';

/** Any fixed value will do: it tells this part from the other custom ones of the same file. */
const ADDITIONS_ID = '{6F0C5B1E-8A52-4E0B-9D37-2C41A7E95B60}';

const MEDIA_TYPES = {
  rels: `${TYPE_PREFIX}package.relationships+xml`,
  xml: 'application/xml',
  png: 'image/png',
  jpg: 'image/jpeg',
  gif: 'image/gif',
};

export class Relationships {
  readonly #ids = new Map<string, string>();
  readonly #links: string[] = [];

  idOf(kind: string, target: string): string {
    const key = `${kind} ${target}`;
    if (!this.#ids.has(key)) {
      const Id = `rId${this.#ids.size + 1}`;
      this.#ids.set(key, Id);
      const Type = `${kind.includes('/') ? `${SCHEMAS}/package/2006` : OFFICE}/relationships/${kind}`;
      this.#links.push(
        tag('Relationship', { Id, Type, Target: target, TargetMode: kind === 'hyperlink' && 'External' }),
      );
    }
    return this.#ids.get(key)!;
  }

  with(links: Readonly<Record<string, string>>): string {
    for (const [kind, target] of Object.entries(links)) this.idOf(kind, target);
    return tag('Relationships', { xmlns: `${SCHEMAS}/package/2006/relationships` }, this.#links.join(''));
  }
}

export interface Contents {
  /** Markup, by the name of its part under `word/`. */
  readonly parts: Readonly<Record<'document' | 'styles' | 'numbering' | 'settings', string>>;
  readonly additions: string;
  readonly properties: string;
  /** By path under `word/`. */
  readonly media: ReadonlyMap<string, Uint8Array>;
  readonly relationships: Relationships;
}

export function writePackage({ parts, additions, properties, media, relationships }: Contents): Uint8Array {
  const overrides: [string, string][] = [
    ...Object.keys(parts).map((name): [string, string] => [
      `/word/${name}.xml`,
      `officedocument.wordprocessingml.${name === 'document' ? 'document.main' : name}`,
    ]),
    ['/customXml/itemProps1.xml', 'officedocument.customXmlProperties'],
    ['/docProps/core.xml', 'package.core-properties'],
  ];
  const types = [
    ...Object.entries(MEDIA_TYPES).map(([Extension, ContentType]) => tag('Default', { Extension, ContentType })),
    ...overrides.map(([PartName, type]) => tag('Override', { PartName, ContentType: `${TYPE_PREFIX}${type}+xml` })),
  ];
  const markup = {
    '[Content_Types].xml': tag('Types', { xmlns: `${SCHEMAS}/package/2006/content-types` }, types.join('')),
    '_rels/.rels': new Relationships().with({
      officeDocument: 'word/document.xml',
      'metadata/core-properties': 'docProps/core.xml',
    }),
    ...Object.fromEntries(Object.entries(parts).map(([name, part]) => [`word/${name}.xml`, part])),
    'word/_rels/document.xml.rels': relationships.with({
      styles: 'styles.xml',
      numbering: 'numbering.xml',
      settings: 'settings.xml',
      customXml: '../customXml/item1.xml',
    }),
    'customXml/item1.xml': additions,
    'customXml/itemProps1.xml': tag('ds:datastoreItem', {
      'ds:itemID': ADDITIONS_ID,
      'xmlns:ds': `${OFFICE}/customXml`,
    }),
    'customXml/_rels/item1.xml.rels': new Relationships().with({ customXmlProps: 'itemProps1.xml' }),
    'docProps/core.xml': properties,
  };
  const encode = (part: string): Uint8Array =>
    new TextEncoder().encode(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n${part}`);
  return writeZip(
    new Map([
      ...Object.entries(markup).map(([path, part]) => [path, encode(part)] as const),
      ...[...media].map(([path, bytes]) => [`word/${path}`, bytes] as const),
    ]),
  );
}
