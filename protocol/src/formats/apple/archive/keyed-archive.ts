// NSKeyedArchiver's object graph, as data only: a class is a name, and nothing is ever made of that name.
import { FormatError, IMPORT_LIMITS } from '../../format.ts';
import { type Plist, readPlist, Real, Uid, writePlist } from './plist.ts';
import { isXmlPlist } from './plist-kind.ts';
import { readXmlPlist } from './xml-plist.ts';

/** Foundation's strings, data, arrays and dictionaries are JavaScript's. A graph that was read may have cycles. */
export type Archived = null | boolean | number | string | Uint8Array | Archived[] | Dictionary | Instance;
export type Dictionary = Map<string, Archived>;

/** An object of any other class. */
export class Instance {
  readonly className: string;
  readonly fields: Dictionary;
  /** For writing: the fields that the class encodes as C values, which lie in the object and are not references. */
  readonly scalars: Readonly<Record<string, Plist | undefined>>;

  constructor(className: string, fields: Record<string, Archived | undefined> = {}, scalars: Instance['scalars'] = {}) {
    this.className = className;
    this.fields = dictionaryOf(fields);
    this.scalars = scalars;
  }
}

function definedEntries<Value>(record: Readonly<Record<string, Value | undefined>>): [string, Value][] {
  return Object.entries(record).filter((entry): entry is [string, Value] => entry[1] !== undefined);
}

export const dictionaryOf = (entries: Record<string, Archived | undefined>): Dictionary =>
  new Map(definedEntries(entries));

/** A field of an instance or an entry of a dictionary. Anything else has none. */
export function field(owner: Archived | undefined, name: string): Archived | undefined {
  return (owner instanceof Instance ? owner.fields : owner instanceof Map ? owner : undefined)?.get(name) ?? undefined;
}

export const asString = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
export const asNumber = (value: unknown): number | undefined =>
  Number.isFinite(value) ? (value as number) : undefined;
export const asBytes = (value: unknown): Uint8Array | undefined => (value instanceof Uint8Array ? value : undefined);
export const asArray = (value: Archived | undefined): Archived[] => (Array.isArray(value) ? value : []);

const ARCHIVER_VERSION = 100_000;
const NULL = '$null';

class Unarchiver {
  readonly #format: string;
  readonly #objects: Plist[];
  readonly #decoded = new Map<Plist, Archived>();
  /** Each step follows a reference, which takes a byte or more unless objects share their lists of members. */
  #stepsLeft: number;
  #index = 0;

  constructor(format: string, objects: Plist[], fileLength: number) {
    [this.#format, this.#objects, this.#stepsLeft] = [format, objects, fileLength];
  }

  #fault(code: FormatError['code'], cause: string): FormatError {
    return new FormatError(this.#format, code, cause, `object ${this.#index}`);
  }

  #target(value: Plist | undefined): Plist | undefined {
    if (!(value instanceof Uid)) return value;
    if (value.index >= this.#objects.length) throw this.#fault('malformed', 'a reference leads nowhere');
    return value.index === 0 ? null : this.#objects[(this.#index = value.index)];
  }

  decode(reference: Plist | undefined, depth: number): Archived {
    if (--this.#stepsLeft < 0) throw this.#fault('over-limit', 'its objects unpack to far more than its size');
    const value = this.#target(reference) ?? null;
    if (value instanceof Uid || value instanceof Real) throw this.#fault('malformed', 'an object is only a reference');
    if (!(value instanceof Map) && !Array.isArray(value)) return value;
    if (this.#decoded.has(value)) return this.#decoded.get(value)!;
    if (depth > IMPORT_LIMITS.nesting) {
      throw this.#fault('over-limit', `it nests deeper than ${IMPORT_LIMITS.nesting} levels`);
    }
    return Array.isArray(value) ? this.#array(value, value, depth) : this.#object(value, depth);
  }

  /** A container is registered before it is filled, so that its members can refer back to it. */
  #register<Value extends Archived>(source: Plist, value: Value): Value {
    this.#decoded.set(source, value);
    return value;
  }

  #array(source: Plist, members: Plist[], depth: number): Archived[] {
    const array = this.#register<Archived[]>(source, []);
    for (const member of members) array.push(this.decode(member, depth + 1));
    return array;
  }

  #object(source: Map<string, Plist>, depth: number): Archived {
    const [keys, members] = [source.get('NS.keys'), source.get('NS.objects')];
    if (Array.isArray(members) && Array.isArray(keys)) {
      const dictionary = this.#register<Dictionary>(source, new Map());
      keys.forEach((reference, index) => {
        const key = this.decode(reference, depth + 1);
        if (typeof key !== 'object') dictionary.set(String(key), this.decode(members[index], depth + 1));
      });
      return dictionary;
    }
    if (Array.isArray(members)) return this.#array(source, members, depth);
    const wrapped = source.get('NS.string') ?? source.get('NS.data');
    if (wrapped !== undefined) return this.decode(wrapped, depth + 1);
    const definition = this.#target(source.get('$class'));
    const className = asString(definition instanceof Map && definition.get('$classname')) ?? '';
    const instance = this.#register(source, new Instance(className));
    for (const [name, value] of source) if (name !== '$class') instance.fields.set(name, this.decode(value, depth + 1));
    return instance;
  }
}

export function unarchive(format: string, bytes: Uint8Array): Archived {
  const plist = (isXmlPlist(bytes) ? readXmlPlist : readPlist)(format, bytes);
  const [objects, top] = plist instanceof Map ? [plist.get('$objects'), plist.get('$top')] : [];
  if (!Array.isArray(objects) || !(top instanceof Map)) {
    throw new FormatError(format, 'unsupported', 'it is a property list but not a keyed archive', 'its top object');
  }
  return new Unarchiver(format, objects, bytes.length).decode(top.get('root') ?? [...top.values()][0], 0);
}

const SUPERCLASSES: Readonly<Record<string, string>> = {
  NSMutableData: 'NSData',
  NSTextTable: 'NSTextBlock',
  NSTextTableBlock: 'NSTextBlock',
};

/** What an unarchiver makes where the class itself is missing: UIKit's classes, on a Mac. */
const FALLBACK_CLASSES: Readonly<Record<string, string>> = { UIColor: 'NSColor', UIFont: 'NSFont' };

class Archiver {
  readonly objects: Plist[] = [NULL];
  readonly #references = new Map<Archived, Uid>([[null, new Uid(0)]]);
  readonly #classes = new Map<string, Uid>();

  #add(object: Plist): Uid {
    return new Uid(this.objects.push(object) - 1);
  }

  #withClass(name: string, entries: [string, Plist][]): Plist {
    if (!this.#classes.has(name)) {
      const [superclass, fallback] = [SUPERCLASSES[name], FALLBACK_CLASSES[name]];
      const $classes = [name, ...(superclass ? [superclass] : []), 'NSObject'];
      const definition = { $classname: name, $classes, $classhints: fallback ? [fallback] : undefined };
      this.#classes.set(name, this.#add(new Map(definedEntries<Plist>(definition))));
    }
    return new Map([...entries, ['$class', this.#classes.get(name)!]]);
  }

  /** A collection cannot hold nil, so null is an `NSNull` there. */
  #members(values: Iterable<Archived>): Uid[] {
    return Array.from(values, (value) => this.encode(value ?? new Instance('NSNull')));
  }

  #object(value: Archived): Plist {
    // Bare, this string would be read as nil.
    if (value === NULL) return this.#withClass('NSString', [['NS.string', value]]);
    if (Array.isArray(value)) return this.#withClass('NSArray', [['NS.objects', this.#members(value)]]);
    if (value instanceof Map) {
      return this.#withClass('NSDictionary', [
        ['NS.keys', this.#members(value.keys())],
        ['NS.objects', this.#members(value.values())],
      ]);
    }
    if (!(value instanceof Instance)) return value;
    const references = Array.from(value.fields, ([name, member]): [string, Plist] => [name, this.encode(member)]);
    return this.#withClass(value.className, [...references, ...definedEntries(value.scalars)]);
  }

  encode(value: Archived): Uid {
    let reference = this.#references.get(value);
    if (!reference) {
      this.#references.set(value, (reference = this.#add(null)));
      this.objects[reference.index] = this.#object(value);
    }
    return reference;
  }
}

/** An object that occurs twice, by identity, is stored once. */
export function archiveOf(root: Archived): Uint8Array {
  const archiver = new Archiver();
  const top = new Map([['root', archiver.encode(root)]]);
  const plist = { $version: ARCHIVER_VERSION, $archiver: 'NSKeyedArchiver', $top: top, $objects: archiver.objects };
  return writePlist(new Map(Object.entries(plist)));
}
