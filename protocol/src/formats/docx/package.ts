// A .docx is a zip of parts, which find each other through relationships.
import { FormatError } from '../format.ts';
import { resolvePath } from '../shared/files/paths.ts';
import { checkXmlSize, countElements, parseXml } from '../shared/files/xml.ts';
import type { XmlElement } from '../shared/files/xml-element.ts';
import { openZip } from '../shared/files/zip.ts';
import { zipEntries } from '../shared/files/zip-directory.ts';

/** Strict and transitional files name each namespace differently, but end it alike. */
const PREFIXES: readonly (readonly [RegExp, string])[] = [
  [/\/wordprocessingml\/(2006\/)?main$/, 'w'],
  [/\/officeDocument\/(2006\/)?relationships$/, 'r'],
  [/\/officeDocument\/(2006\/)?math$/, 'm'],
  [/\/drawingml\/(2006\/)?main$/, 'a'],
  [/\/markup-compatibility\/2006$/, 'mc'],
  [/^urn:schemas-microsoft-com:vml$/, 'v'],
];

const prefixOf = (namespace: string): string | undefined => PREFIXES.find(([pattern]) => pattern.test(namespace))?.[1];

export interface Relationship {
  /** The last word of its type, such as `styles` or `image`. */
  readonly kind: string;
  /** As it is written. */
  readonly target: string;
  /** Of the part, unless the target is outside the file. Those are never followed. */
  readonly path: string | undefined;
}

export interface Part {
  readonly root: XmlElement;
  readonly relationships: ReadonlyMap<string | undefined, Relationship>;
}

export class Package {
  readonly main: Part;
  /** By path in lower case, as the standard compares them. */
  readonly #files: ReadonlyMap<string, () => Uint8Array>;
  readonly #sizes: ReadonlyMap<string, number>;
  readonly #bytes = new Map<string, Uint8Array>();
  readonly #parts = new Map<string, Part | undefined>();
  #xmlBytes = 0;
  #xmlElements = 0;

  constructor(bytes: Uint8Array) {
    const files = [...openZip('docx', bytes)];
    // A file that was unpacked and zipped again has its parts inside a folder.
    const folder = /^([^/]+\/)?/.exec(files.find(([name]) => /^[^/]+\/_rels\/\.rels$/.test(name))?.[0] ?? '')![0];
    const pathOf = (name: string): string => resolvePath('', name.slice(folder.length))?.toLowerCase() ?? '';
    this.#files = new Map(files.map(([name, unpack]) => [pathOf(name), unpack]));
    this.#sizes = new Map(zipEntries('docx', bytes).map(({ name, size }) => [pathOf(name), size]));
    const stated = [...this.#relationships('').values()].find(({ kind }) => kind === 'officeDocument');
    const main = this.part(stated?.path) ?? this.part('word/document.xml');
    if (main?.root.name !== 'w:document') throw new FormatError('docx', 'malformed', 'it holds no Word document');
    this.main = main;
  }

  /** The same array each time. */
  file(path: string | undefined): Uint8Array | undefined {
    if (path === undefined || !this.#files.has(path)) return undefined;
    if (!this.#bytes.has(path)) this.#bytes.set(path, this.#files.get(path)!());
    return this.#bytes.get(path);
  }

  part(path: string | undefined): Part | undefined {
    if (path === undefined) return undefined;
    if (!this.#parts.has(path)) {
      const root = this.#xml(path);
      this.#parts.set(path, root && { root, relationships: this.#relationships(path) });
    }
    return this.#parts.get(path);
  }

  /** The paths of the main part's companions of one kind. */
  pathsOf(kind: string): string[] {
    return [...this.main.relationships.values()].flatMap((link) => (link.kind === kind && link.path) || []);
  }

  partOf(kind: string): Part | undefined {
    return this.part(this.pathsOf(kind)[0]);
  }

  #xml(path: string): XmlElement | undefined {
    if (!this.#sizes.get(path)) return undefined;
    checkXmlSize('docx', (this.#xmlBytes += this.#sizes.get(path)!));
    const bytes = this.#files.get(path)!();
    checkXmlSize('docx', this.#xmlBytes, (this.#xmlElements += countElements(bytes)));
    return parseXml('docx', bytes, { part: path.replace(/[^\w./-]/g, '?').slice(0, 80), prefixOf });
  }

  #relationships(path: string): Part['relationships'] {
    const links = this.#xml(path.replace(/[^/]*$/, '_rels/$&.rels'))?.children ?? [];
    return new Map(
      links.map(({ attributes: { Id = '', Type = '', Target = '', TargetMode } }) => {
        const inside = TargetMode === 'External' ? undefined : resolvePath(path, Target)?.toLowerCase();
        return [Id, { kind: Type.slice(Type.lastIndexOf('/') + 1), target: Target, path: inside }];
      }),
    );
  }
}
