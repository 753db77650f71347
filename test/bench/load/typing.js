// People typing in rooms: what it costs the server, and how long each keystroke takes to reach everyone else.
import * as Y from 'yjs';
import { percentile } from '../measure.js';
import { connect, pace, untilAll, verifyRoom } from './clients.js';
import { presenceEntry, presenceMessage, updateMessage } from './messages.js';
import { withNewServer } from './server-process.js';
import { FIRST_CLIENT_ID, generateKeystrokes } from './trace.js';

/** Presence as @lexical/yjs publishes it. */
export function caretMessage(client, clock) {
  const position = { type: null, tname: 'text', item: { client, clock }, assoc: 0 };
  const state = { name: 'Ada', color: '#1e88e5', focusing: true, anchorPos: position, focusPos: position };
  return presenceMessage([presenceEntry(client, clock, { ...state, awarenessData: {} })]);
}

/**
 * What the writers of one room will send, and the document that results. Each types a passage of their own, one
 * character per update, so that the nth update is the nth tick of its author's clock and waits for nobody else's.
 */
export function scriptWriters(writerCount, keystrokesEach) {
  const merged = new Y.Doc();
  const writers = Array.from({ length: writerCount }, (_, index) => {
    const doc = new Y.Doc();
    doc.clientID = FIRST_CLIENT_ID + index;
    const messages = [];
    doc.on('update', (update) => messages.push(updateMessage(update)));
    for (const [position, , character] of generateKeystrokes(keystrokesEach, index + 1, { corrections: false })) {
      doc.getText('text').insert(position, character);
    }
    Y.applyUpdate(merged, Y.encodeStateAsUpdate(doc));
    return { id: doc.clientID, messages };
  });
  return { writers, state: Y.encodeStateAsUpdate(merged), text: merged.getText('text').toJSON() };
}

function seatWriter(client, { id, messages }, carets) {
  // A client has heard all of its own edits and carets, whether or not the server sends them back.
  client.clocks.set(id, Infinity);
  client.presenceClocks.set(id, Infinity);
  const keystrokes = messages.map((message, clock) =>
    (carets ? [message, caretMessage(id, clock + 1)] : [message]).map((each) => client.frame(each)),
  );
  return { client, keystrokes, sentAt: [] };
}

/**
 * Makes the work for `interleave`. `updates` are shared among all writers and sent at `perSecond`, or all at once
 * without it. They follow a second or so of typing that is not measured, which warms the server's compiler.
 */
export function typing({ rooms, clientsPerRoom, writersPerRoom, updates, perSecond, carets = false }) {
  const writerCount = rooms * writersPerRoom;
  const warmUpEach = Math.ceil(Math.min(1000, updates / 2) / writerCount);
  const measuredEach = Math.ceil(updates / writerCount);
  const script = scriptWriters(writersPerRoom, warmUpEach + measuredEach);
  const names = Array.from({ length: rooms }, (_, index) => `room-${index}`);

  async function run(server) {
    const clients = await connect(
      server,
      names.flatMap((name) => Array(clientsPerRoom).fill(name)),
    );
    const delays = [];
    const writers = names.flatMap((_, room) => {
      const members = clients.slice(room * clientsPerRoom, (room + 1) * clientsPerRoom);
      const seated = script.writers.map((writer, index) => seatWriter(members[index], writer, carets));
      for (const member of members) {
        member.onEdits = (author, start, end, now) => {
          const { sentAt } = seated[author - FIRST_CLIENT_ID];
          for (let clock = Math.max(start, warmUpEach); clock < end; clock++) delays.push(now - sentAt[clock]);
        };
      }
      return seated;
    });

    function type(turn) {
      const { client, keystrokes, sentAt } = writers[turn % writerCount];
      for (const frame of keystrokes[sentAt.length]) client.send(frame);
      sentAt.push(performance.now());
    }
    function delivered(count) {
      const hasAll = ({ clocks, presenceClocks }) =>
        script.writers.every(({ id }) => clocks.get(id) >= count && (!carets || presenceClocks.get(id) >= count));
      return untilAll(clients, hasAll, 'every update to arrive');
    }

    await pace(warmUpEach * writerCount, perSecond ?? 1000, type);
    await delivered(warmUpEach);
    const before = await server.idle();

    if (perSecond) await pace(measuredEach * writerCount, perSecond, type);
    else {
      for (const { client } of writers) client.gatherWrites();
      for (let turn = 0; turn < measuredEach * writerCount; turn++) type(turn);
    }
    await delivered(warmUpEach + measuredEach);
    // Storing and compacting may be put off until a room empties, and are part of the cost.
    for (const client of clients) client.close();
    const after = await server.idle();

    if (!server.contender.storesNothing) await verifyRoom(server, names.at(-1), script);
    return { cpu: after.cpu - before.cpu, p99: percentile(delays, 99) };
  }

  return (contender) => withNewServer(contender, run);
}
