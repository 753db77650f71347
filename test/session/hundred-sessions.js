// Makes and destroys 100 sessions, at every stage of their lives, and then waits for all of them to be collected.
// Anything left behind, a timer, a listener or a socket, would keep one alive. Runs in Node and in a browser.
import { editText } from '@glyphsync/protocol/document';
import { Session } from '../../client/dist/session/index.js';

const until = (session, state) =>
  new Promise((resolve) => session.subscribe((status) => status.state === state && resolve()));

const STAGES = [
  () => {},
  () => new Promise((resolve) => setTimeout(resolve)),
  (session) => session.loaded,
  async (session, image) => {
    await session.saved;
    const glyph = await session.glyphs.add(image);
    editText(session.doc, [{ type: 'insert', at: 0, text: '\ufffc', attributes: { glyph } }]);
    session.glyphs.watch(glyph, 32, () => {});
    session.glyphs.watch('0'.repeat(64), 32, () => {});
  },
];

/** Resolves to a function that counts the documents still in memory. */
export async function hundredSessions(url, refusingUrl, image) {
  const references = [];
  async function live(address, stage) {
    const session = new Session({ url: address, name: 'doc', token: () => 'any' });
    session.awareness.setLocalState({ name: 'Ann' });
    references.push(new WeakRef(session), new WeakRef(session.doc), new WeakRef(session.awareness));
    await stage(session, image);
    session.destroy();
  }
  for (let index = 0; index < 96; index++) await live(url, STAGES[index % STAGES.length]);
  for (let index = 0; index < 4; index++) await live(refusingUrl, (session) => until(session, 'offline'));
  return () => references.filter((reference) => reference.deref()).length;
}
