import { expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../src/storage/index.ts';

const bytes = (text) => new TextEncoder().encode(text);
const text = (value) => new TextDecoder().decode(value);
const blob = (letter) => ({ hash: letter.repeat(64), contentType: 'image/png', bytes: bytes(`image ${letter}`) });
const version = (id, createdAt) => ({ id, kind: 'named', createdAt, seq: 1, authors: ['Zoë\0'], state: bytes(id) });
const snapshot = (content) => ({ bytes: bytes(content), byteLength: 100 });

/** What every store must do. `newLocation` gives the place of a new, empty one. */
export function storeContract(newLocation) {
  async function open(location?, options?) {
    const store = await openStore(location ?? (await newLocation()), options);
    onTestFinished(() => store.close());
    async function append(name, content, more = {}) {
      const [seq] = await store.documents.append([{ name, generation: 0, update: bytes(content), ...more }]);
      return seq === 'locked' ? append(name, content, { ...more, alone: true }) : seq;
    }
    const read = async (name, after?) => {
      const stored = await store.documents.load(name, after);
      return stored && [...(stored.snapshot ? [`[${text(stored.snapshot)}]`] : []), ...stored.updates.map(text)];
    };
    return { ...store, append, read };
  }

  test('numbers each log from 1, and keeps it across a reopening', async () => {
    const location = await newLocation();
    const first = await open(location);
    const both = ['b', 'a'].map((name) => ({ name, generation: 0, update: bytes(`${name}1`) }));
    expect(await first.append('a', 'a0')).toBe(1);
    expect(await first.documents.append(both)).toEqual([1, 2]);
    await first.close();

    const { read, documents } = await open(location);
    expect(await read('a')).toEqual(['a0', 'a1']);
    expect(await read('a', 1)).toEqual(['a1']);
    expect(await read('a', 2)).toEqual([]);
    expect(await read('c')).toBeUndefined();
    expect(await documents.info('a')).toMatchObject({ name: 'a', generation: 0, seq: 2, edits: 0, byteLength: 4 });
    expect(await documents.heads(['b', 'c'])).toEqual(new Map([['b', { generation: 0, seq: 1, exists: true }]]));
  });

  test('takes any name as text, and lists in byte order by pages', async () => {
    const { append, documents } = await open();
    const names = ['"q"', '$1', "'; DROP TABLE log; --", '../x', '007', '7', 'NULL', 'Z', 'a\\b', '{a,b}', 'é', '😀'];
    for (const name of names.toReversed()) await append(name, name);
    const page = async (after, limit) => (await documents.list({ after, limit })).map(({ name }) => name);
    expect([...(await page(undefined, 5)), ...(await page(names[4], 100))]).toEqual(names);
    expect((await documents.heads(names)).size).toBe(names.length);
  });

  test('stores exactly the bytes of a view', async () => {
    const { documents } = await open();
    const update = Uint8Array.from({ length: 300 }, (_, index) => index).subarray(10, 290);
    await documents.append([{ name: 'a', generation: 0, update }]);
    expect([...(await documents.load('a')).updates[0]]).toEqual([...update]);
  });

  test('refuses an append whose conditions fail, and commits the rest of its batch', async () => {
    const { append, read, documents } = await open();
    expect(await append('a', 'no', { expect: { edits: 1 } })).toBeUndefined();
    expect(await append('a', 'no', { generation: 1 })).toBeUndefined();
    expect(await append('a', 'put', { expect: { edits: 0, seq: 0 } })).toBe(1);
    expect(await append('a', 'typed')).toBe(2);
    expect(await append('a', 'no', { expect: { edits: 1, seq: 1 } })).toBeUndefined();
    const stale = { name: 'a', generation: 0, update: bytes('no'), expect: { edits: 0 } };
    expect(await documents.append([stale, { name: 'b', generation: 0, update: bytes('b') }])).toEqual([undefined, 1]);
    expect(await append('a', 'put again', { expect: { edits: 1 } })).toBe(3);
    expect(await read('a')).toEqual(['put', 'typed', 'put again']);
  });

  test('two writers share one gapless log, and only one wins a condition', async () => {
    const location = await newLocation();
    const stores = [await open(location), await open(location, { shared: true })];
    const race = async (count, work) => {
      const results = [];
      // SQLite's calls block, so in one process its writers can only take turns.
      for (let index = 0; index < count; index++) {
        results.push(location.data ? await work(stores[index % 2], index) : work(stores[index % 2], index));
      }
      return Promise.all(results);
    };
    const numbers = await race(40, (store, index) => store.append('a', `${index}`));
    const log = await stores[0].read('a');
    expect(numbers.map((seq) => log[seq - 1])).toEqual(numbers.map((_, index) => `${index}`));
    const winners = await race(10, (store) => store.append('a', 'x', { expect: { edits: 0, seq: 40 } }));
    expect(winners.filter(Boolean)).toEqual([41]);
    expect(await stores[0].poll()).toBe(true);
  });

  test('compaction replaces exactly the rows it merged, and a late one changes nothing', async () => {
    const { append, read, documents } = await open();
    for (const content of ['1', '2', '3']) await append('a', content);
    expect(await documents.compact('a', 2, snapshot('12'))).toBe(true);
    expect(await documents.compact('a', 1, snapshot('1'))).toBe(false);
    expect(await documents.compact('a', 2, snapshot('again'))).toBe(false);
    expect(await read('a')).toEqual(['[12]', '3']);
    expect(await read('a', 1)).toEqual(['[12]', '3']);
    expect(await read('a', 2)).toEqual(['3']);
    expect(await documents.info('a')).toMatchObject({ seq: 3, byteLength: 101, storedBytes: 3 });
  });

  test('a deletion that names its row spares a document that has moved on', async () => {
    const { append, read, documents } = await open();
    const seen = await append('a', 'seen');
    const unseen = await append('a', 'unseen');
    expect(await documents.delete('a', seen)).toBe(false);
    expect(await read('a')).toEqual(['seen', 'unseen']);
    expect(await documents.delete('a', unseen)).toBe(true);
  });

  test('deletion takes content, versions and blobs, and shuts out the old generation', async () => {
    const { append, read, documents, versions, blobs } = await open();
    await append('a', 'old');
    await versions.add('a', 0, version('v', 1));
    await blobs.put('a', blob('a'));
    await blobs.put('b', blob('a'));
    expect([await documents.delete('a'), await documents.delete('a')]).toEqual([true, false]);

    expect(await read('a')).toBeUndefined();
    expect(await documents.list({ limit: 10 })).toEqual([]);
    expect((await documents.heads(['a'])).get('a')).toEqual({ generation: 1, seq: 1, exists: false });
    expect(await append('a', 'late')).toBeUndefined();
    expect(await append('a', 'new', { generation: 1 })).toBe(2);
    expect(await documents.compact('a', 1, snapshot('old'))).toBe(false);
    expect(await versions.add('a', 0, version('late', 2))).toBe(false);
    expect([await read('a'), await versions.list('a'), await blobs.list('a')]).toEqual([['new'], [], []]);
    expect(text((await blobs.get('b', blob('a').hash)).bytes)).toBe('image a');
  });

  test('a blob is reached only through its documents, and unlinked only if nothing changed', async () => {
    const { append, blobs } = await open();
    const { hash } = blob('a');
    await blobs.put('x', blob('a'));
    await blobs.put('y', blob('a'));
    await append('x', '1');
    expect(await blobs.get('z', hash)).toBeUndefined();
    expect(await blobs.missing('x', [blob('b').hash, hash])).toEqual([blob('b').hash]);
    expect(await blobs.owners({ limit: 10 })).toEqual(['x', 'y']);
    const [{ putAt, byteLength }] = await blobs.list('x');
    expect(byteLength).toBe(7);
    expect(await blobs.recent(['x', 'z'], putAt)).toEqual([{ document: 'x', hash }]);
    expect(await blobs.recent(['x'], putAt + 1)).toEqual([]);

    expect(await blobs.unlink('x', hash, { putBefore: putAt - 1, seq: 1 })).toBe(false);
    expect(await blobs.unlink('x', hash, { putBefore: putAt, seq: 0 })).toBe(false);
    expect(await blobs.unlink('x', hash, { putBefore: putAt, seq: 1 })).toBe(true);
    expect(await blobs.get('x', hash)).toBeUndefined();
    expect(await blobs.get('y', hash)).toMatchObject({ contentType: 'image/png' });
  });

  test('keeps versions, newest first', async () => {
    const { append, versions } = await open();
    await append('a', '1');
    expect(await versions.add('a', 0, { ...version('one', 10), name: 'Draft' })).toBe(true);
    expect(await versions.add('a', 0, version('one', 30))).toBe(false);
    await versions.add('a', 0, version('two', 20));
    expect(await versions.list('a')).toEqual([
      { id: 'two', kind: 'named', createdAt: 20, seq: 1, authors: ['Zoë\0'] },
      { id: 'one', kind: 'named', createdAt: 10, seq: 1, authors: ['Zoë\0'], name: 'Draft' },
    ]);
    await versions.delete('a', ['two']);
    expect(text((await versions.get('a', 'one')).state)).toBe('one');
    for (const id of ['two', 'one\0']) expect(await versions.get('a', id)).toBeUndefined();
  });

  test('keeps revocations until they expire', async () => {
    const { revocations } = await open();
    await revocations.add({ key: 'expired', revokedAt: 30, expiresAt: 40 });
    await revocations.add({ key: 'old', revokedAt: 10 });
    await revocations.add({ key: 'k', revokedAt: 5 });
    await revocations.add({ key: 'k', revokedAt: 20, expiresAt: 2 ** 50 });
    expect(await revocations.list(11)).toEqual([{ key: 'k', revokedAt: 20, expiresAt: 2 ** 50 }]);
  });

  test('a task goes to exactly one of those who swap it', async () => {
    const { tasks } = await open();
    expect(await tasks.swap('hook', 'a', undefined, { dueAt: 10, data: 'new' })).toBe(true);
    expect(await tasks.swap('hook', 'a', undefined, { dueAt: 10, data: 'twice' })).toBe(false);
    expect(await tasks.due('hook', 9, 10)).toEqual([]);
    expect(await tasks.due('hook', 10, 10)).toEqual([{ document: 'a', dueAt: 10, data: 'new' }]);
    const claims = await Promise.all(['x', 'y'].map((data) => tasks.swap('hook', 'a', 'new', { dueAt: 99, data })));
    expect(claims).toEqual([true, false]);
    const found = await Promise.all([tasks.get('hook', 'a'), tasks.get('other', 'a'), tasks.get('hook', 'b')]);
    expect(found).toEqual([{ document: 'a', dueAt: 99, data: 'x' }, undefined, undefined]);
    expect(await tasks.swap('hook', 'a', 'x', undefined)).toBe(true);
    expect(await tasks.get('hook', 'a')).toBeUndefined();
  });

  test('a shared opening does not make a store', async () => {
    await expect(openStore(await newLocation(), { shared: true })).rejects.toThrow(/no Glyphsync data/);
  });
}
