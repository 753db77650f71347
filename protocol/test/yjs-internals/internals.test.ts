// Each private field of Yjs that the project uses, held against what Yjs's public methods then show.
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import * as internals from '../../src/yjs-internals/index.ts';

function textWith(string) {
  const doc = new Y.Doc();
  doc.getText().insert(0, string);
  return { doc, text: doc.getText() };
}

test('the first item and the entries include what is deleted', () => {
  const { text } = textWith('ab');
  text.delete(0, 1);
  text.setAttribute('gone', 1);
  text.removeAttribute('gone');
  expect(internals.firstItem(text)).toMatchObject({ deleted: true, right: { content: { str: 'b' } } });
  expect(internals.entryItems(text).get('gone').deleted).toBe(true);
});

test('a transaction lasts through its observers, and one that edits overtakes it', () => {
  const { doc, text } = textWith('a');
  const seen = [];
  text.observe((_event, transaction) => {
    if (seen.length > 0) return;
    seen.push(internals.isInTransaction(doc), internals.isOvertaken(doc), [
      ...internals.changedKeys(transaction, text),
    ]);
    text.insert(0, 'c');
    seen.push(internals.isOvertaken(doc));
  });
  text.insert(0, 'b');
  expect([...seen, internals.isInTransaction(doc)]).toEqual([true, false, [null], true, false]);
});

test('an update that comes early is parked, and can be taken out and put back', () => {
  const { doc, text } = textWith('a');
  const [first, vector] = [Y.encodeStateAsUpdate(doc), Y.encodeStateVector(doc)];
  text.insert(1, 'b');
  const other = new Y.Doc();
  Y.applyUpdate(other, Y.encodeStateAsUpdate(doc, vector));
  expect([internals.isWaitingForUpdates(other), internals.hasParkedItems(other)]).toEqual([true, true]);
  const parked = internals.takeParked(other);
  expect(Y.decodeUpdate(Y.encodeStateAsUpdate(other)).structs).toEqual([]);
  internals.putParked(other, parked);
  Y.applyUpdate(other, first);
  expect([other.getText().toJSON(), internals.isWaitingForUpdates(other)]).toEqual(['ab', false]);
});

test.each([
  { skips: true, updates: 1 },
  { skips: false, updates: 2 },
])('markers left empty by a remote change are kept: $skips', ({ skips, updates }) => {
  const { doc, text } = textWith('abc');
  text.format(1, 1, { bold: true });
  const other = new Y.Doc();
  Y.applyUpdate(other, Y.encodeStateAsUpdate(doc));
  other.getText().format(0, 1, { italic: true });
  let count = 0;
  if (skips) other.on('afterTransaction', internals.skipFormatCleanup);
  other.on('update', () => count++);
  doc.transact((transaction) => internals.deleteItem(transaction, internals.firstItem(text).right.right));
  Y.applyUpdate(other, Y.encodeStateAsUpdate(doc));
  expect(count).toBe(updates);
});

test("Yjs's own methods find their place after an item is inserted behind their back", () => {
  const { doc, text } = textWith('');
  for (const letter of 'edcba') text.insert(0, letter);
  text.insert(4, '-');
  doc.transact((transaction) => internals.insertItem(transaction, text, null, new Y.ContentString('XYZ')));
  text.insert(7, '+');
  expect(text.toJSON()).toBe('XYZabcd+-e');
});

test('an item that undo brought back names the one it stands for', () => {
  const { text } = textWith('a');
  const undoer = new Y.UndoManager(text);
  const original = internals.firstItem(text);
  text.delete(0, 1);
  undoer.undo();
  expect(internals.restoredBy(internals.firstItem(text))).toBe(original);
});
