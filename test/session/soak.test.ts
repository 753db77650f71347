// Five sessions edit through partitions and restarts. Two are tabs of one device, two have devices of their own, and
// one keeps nothing. A seed fixes the actions, though not how they interleave with the network.
import 'fake-indexeddb/auto';
import { setImmediate } from 'node:timers/promises';
import { editText, readText } from '@glyphsync/protocol/document';
import { glyphOf } from '@glyphsync/protocol/text';
import { create, int32, oneOf } from 'lib0/prng';
import { expect, test } from 'vitest';
import { png } from '../support/images.js';
import { fuzzRuns } from '../support/replicas.js';
import { base64, exported, newProxy, newServerProcess, newSession, textOf } from './sessions.js';

const STEPS = 300;
const FIRST_CHARACTER = 0x4e00;

/** Every inserted character is unique, and so is every glyph, which goes by its hash. */
function marksIn({ doc }) {
  return readText(doc).paragraphs.flatMap(({ spans }) => spans.flatMap((span) => glyphOf(span) ?? span.text.split('')));
}

function exportedMarks({ string, runs }) {
  const glyphAt = (index) =>
    runs.find(({ range: [at, length] }) => at <= index && index < at + length).attributes.glyph;
  return string.split('').map((character, index) => (character === '\ufffc' ? glyphAt(index) : character));
}

/** What has been done, and what some session has promised about it. */
class Ledger {
  images = new Map();
  everDeleted = new Set();
  saved = [];
  safeOnDevice = [];

  expectKept(edits, state) {
    const marks = exportedMarks(state);
    const present = new Set(marks);
    expect(present.size, 'nothing is doubled').toBe(marks.length);
    const lost = edits.filter(({ inserted }) => inserted && !present.has(inserted) && !this.everDeleted.has(inserted));
    expect(lost).toEqual([]);
    expect(edits.filter(({ deleted }) => present.has(deleted))).toEqual([]);
    for (const { inserted: hash } of edits) {
      if (state.glyphs[hash]) expect(state.glyphs[hash].imageContent).toBe(base64(this.images.get(hash)));
    }
  }
}

class Person {
  constructor(proxy, local, ledger) {
    Object.assign(this, { proxy, local, ledger });
    this.restart();
  }

  restart() {
    this.session?.destroy();
    this.session = newSession(this.proxy, { local: this.local });
    this.unsaved = [];
    this.unstored = [];
    this.session.subscribe(() => this.notePromises());
  }

  notePromises() {
    const { state, safeOnDevice } = this.session.status;
    if (state === 'saved') this.ledger.saved.push(...this.unsaved.splice(0));
    if (safeOnDevice) this.ledger.safeOnDevice.push(...this.unstored.splice(0));
  }

  edit(edit, record) {
    editText(this.session.doc, [edit]);
    this.unsaved.push(record);
    this.unstored.push(record);
    // A status that wrongly stays as it was tells no listener.
    this.notePromises();
  }
}

test.each(Array.from({ length: fuzzRuns(1) }, (_, index) => index + 1))('seed %i', async (seed) => {
  const random = create(seed);
  const server = await newServerProcess();
  const ledger = new Ledger();
  // Storage is named after the server's address, so each proxy is a device.
  const proxies = await Promise.all([1, 2, 3, 4].map(() => newProxy(server)));
  const people = [0, 0, 1, 2, 3].map((device) => new Person(proxies[device], device === 3 ? false : undefined, ledger));
  const everyoneSaved = () => Promise.all(people.map(({ session }) => session.saved));
  await everyoneSaved();

  const place = ({ session }) => int32(random, 0, textOf(session).length);
  const actions = {
    insert(person, step) {
      const text = String.fromCharCode(FIRST_CHARACTER + step);
      person.edit({ type: 'insert', at: place(person), text }, { inserted: text });
    },
    async glyph(person, step) {
      // Destroying a session that has no storage before it has saved loses the bytes, as it is documented to.
      if (person.local === false) return;
      const bytes = png({ width: 8, height: 8, color: [step % 256, step >> 8, 0] });
      const glyph = await person.session.glyphs.add(bytes);
      ledger.images.set(glyph, bytes);
      person.edit({ type: 'insert', at: place(person), text: '\ufffc', attributes: { glyph } }, { inserted: glyph });
    },
    delete(person) {
      const from = place(person);
      const deleted = marksIn(person.session)[from];
      if (!deleted) return;
      ledger.everDeleted.add(deleted);
      person.edit({ type: 'delete', from, to: from + 1 }, { deleted });
    },
    bold(person) {
      const [from, to] = [place(person), place(person)].sort((a, b) => a - b);
      person.edit({ type: 'format', from, to, attributes: { bold: oneOf(random, [true, false]) } }, {});
    },
    fault: ({ proxy }) => proxy[oneOf(random, ['stall', 'cut', 'refuse'])](),
    failUpload: ({ proxy }) => proxy.answer(/^PUT/, { times: 1 }),
    async heal({ proxy, session }) {
      proxy.restore();
      if (session.status.state === 'offline') session.reconnect();
      if (oneOf(random, [true, false])) await session.saved;
    },
    restart: (person) => person.restart(),
  };
  const weights = { insert: 10, glyph: 2, delete: 3, bold: 1, fault: 2, failUpload: 1, heal: 3, restart: 1 };
  const choices = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(actions[name]));

  /** At least one edit is lost on its way, and the store is read before any session can send it again. */
  async function crashServer(step) {
    const [unlucky] = people;
    unlucky.proxy.restore();
    await unlucky.session.saved;
    unlucky.proxy.stall();
    actions.insert(unlucky, STEPS + step);
    const killed = server.kill();
    for (const proxy of proxies) proxy.refuse();
    await killed;
    await server.restart();
    ledger.expectKept(ledger.saved, await exported(server));
    for (const proxy of proxies) proxy.restore();
  }

  const crashes = [int32(random, 50, 150), int32(random, 151, 280)];
  for (let step = 0; step < STEPS; step++) {
    await oneOf(random, choices)(oneOf(random, people), step);
    await setImmediate();
    if (crashes.includes(step)) await crashServer(step);
  }

  for (const proxy of proxies) proxy.restore();
  const isQuiet = async () => {
    await everyoneSaved();
    const stored = exportedMarks(await exported(server));
    return people.every(({ session }) => session.status.state === 'saved' && marksIn(session).join() === stored.join());
  };
  await expect.poll(isQuiet).toBe(true);
  const final = await exported(server);
  ledger.expectKept([...ledger.saved, ...ledger.safeOnDevice], final);
  const fresh = newSession(server, { local: false });
  await fresh.loaded;
  await expect.poll(() => people.every(({ session }) => readText(session.doc).equals(readText(fresh.doc)))).toBe(true);

  for (const [hash, { imageContent }] of Object.entries(final.glyphs)) {
    expect(imageContent).toBe(base64(ledger.images.get(hash)));
  }
  expect(ledger.saved.length).toBeGreaterThan(50);
  expect(Object.keys(final.glyphs).length).toBeGreaterThan(3);
});
