import * as Y from 'yjs';

/** A document of many small maps, as a drawing app makes. It takes about forty times its size to decode. */
export function documentOfMaps(count) {
  const doc = new Y.Doc();
  const shapes = doc.getMap('shapes');
  doc.transact(() => {
    for (let index = 0; index < count; index++) {
      const fields = { x: index, y: 2 * index, kind: 'box', label: `Shape ${index}` };
      shapes.set(`shape-${index}`, new Y.Map(Object.entries(fields)));
    }
  });
  return doc;
}
