// Python's plistlib as an independent reader and writer of binary property lists.
import { execFileSync } from 'node:child_process';

const python = (script, input) =>
  execFileSync('python3', ['-I', '-S', '-c', `import json, plistlib, sys\n${script}`], { input, maxBuffer: 2 ** 26 });

const LOAD = `
plain = lambda value: {'uid': value.data} if isinstance(value, plistlib.UID) else {'hex': value.hex()}
print(json.dumps(plistlib.loads(sys.stdin.buffer.read()), default=plain))`;

const DUMP = `
rich = lambda d: plistlib.UID(d['uid']) if 'uid' in d else bytes.fromhex(d['hex']) if 'hex' in d else d
sys.stdout.buffer.write(plistlib.dumps(json.load(sys.stdin.buffer, object_hook=rich), fmt=plistlib.FMT_BINARY))`;

const TO_XML = `
def plain(value):
    if isinstance(value, plistlib.UID): return {'CF$UID': value.data}
    if isinstance(value, dict): return {key: plain(member) for key, member in value.items()}
    return [plain(member) for member in value] if isinstance(value, list) else value
sys.stdout.buffer.write(plistlib.dumps(plain(plistlib.loads(sys.stdin.buffer.read()))))`;

/** What `plutil -convert xml1` makes of an archive. */
export const asXml = (bytes) => new Uint8Array(python(TO_XML, bytes));

export const data = (bytes) => ({ hex: Buffer.from(bytes).toString('hex') });

/** A reference is `{uid}` and data is `{hex}`. */
export const dumpPlist = (value) => new Uint8Array(python(DUMP, JSON.stringify(value)));

export const archiveOfObjects = (...objects) =>
  dumpPlist({
    $archiver: 'NSKeyedArchiver',
    $version: 100_000,
    $top: { root: { uid: 1 } },
    $objects: ['$null', ...objects],
  });

/** Archives a tree in which an instance names its `$class` and any other object is a dictionary. */
export function archiveOfTree(root) {
  const objects = [];
  const uids = new Map();
  const withClass = ($classname, fields) => ({ ...fields, $class: { uid: objects.push({ $classname }) } });
  function encode(value) {
    if (typeof value !== 'object' || value.hex !== undefined) return value;
    if (Array.isArray(value)) return withClass('NSArray', { 'NS.objects': value.map(add) });
    const { $class, ...fields } = value;
    const [names, members] = [Object.keys(fields), Object.values(fields)];
    if (!$class) return withClass('NSDictionary', { 'NS.keys': names.map(add), 'NS.objects': members.map(add) });
    return withClass($class, Object.fromEntries(names.map((name, index) => [name, add(members[index])])));
  }
  function add(value) {
    if (!uids.has(value)) {
      uids.set(value, objects.push(null));
      objects[uids.get(value) - 1] = encode(value);
    }
    return { uid: uids.get(value) };
  }
  add(root);
  return archiveOfObjects(...objects);
}

/** The inverse of `archiveOfTree`. */
export function treeOfArchive(bytes) {
  const { $objects, $top, $archiver, $version } = JSON.parse(python(LOAD, bytes));
  if ($archiver !== 'NSKeyedArchiver' || $version !== 100_000) throw new Error('It is not a keyed archive.');
  function decode(reference) {
    const value = reference?.uid === undefined ? reference : $objects[reference.uid];
    if (!value?.$class) return value;
    const members = value['NS.objects']?.map(decode);
    if (value['NS.keys'])
      return Object.fromEntries(value['NS.keys'].map((key, index) => [decode(key), members[index]]));
    const fields = Object.entries(value).map(([name, member]) => [name, decode(member)]);
    return members ?? { ...Object.fromEntries(fields), $class: decode(value.$class).$classname };
  }
  return decode($top.root);
}
