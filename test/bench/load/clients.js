// What workloads do with light clients: connect many, pace them, wait for them, and store or read a document.
import { setTimeout as sleep } from 'node:timers/promises';
import * as Y from 'yjs';
import { LightClient } from './light-client.js';
import { readClocks, updateMessage } from './messages.js';

const PATIENCE_MS = 120_000;
/** Well within the backlog of a listening socket. */
const CONNECTING_AT_ONCE = 100;
/** One address has about 28,000 ports to dial from. On Linux all of 127.0.0.0/8 is this machine. */
const CLIENTS_PER_ADDRESS = 15_000;

/** Waits until `condition` holds for each client. Throws as soon as one has failed, or when patience runs out. */
export async function untilAll(clients, condition, what) {
  const deadline = performance.now() + PATIENCE_MS;
  for (const client of clients) {
    while (client.failure || !condition(client)) {
      if (client.failure) throw client.failure;
      if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
      await sleep(2);
    }
  }
}

/** One synced client for each room name, in order. */
export async function connect(server, rooms) {
  const clients = [];
  for (let start = 0; start < rooms.length; start += CONNECTING_AT_ONCE) {
    const from = start < CLIENTS_PER_ADDRESS ? undefined : `127.0.0.${1 + Math.floor(start / CLIENTS_PER_ADDRESS)}`;
    const batch = rooms.slice(start, start + CONNECTING_AT_ONCE).map((room) => new LightClient(server, room, from));
    await untilAll(batch, ({ synced }) => synced, 'clients to sync');
    clients.push(...batch);
  }
  return clients;
}

/** Calls `act` with each index below `count`, at `perSecond`, catching up after any delay. */
export async function pace(count, perSecond, act) {
  const start = performance.now();
  let done = 0;
  while (done < count) {
    const due = Math.min(count, Math.floor(((performance.now() - start) * perSecond) / 1000) + 1);
    while (done < due) act(done++);
    await sleep(1);
  }
}

/** Whether a client has heard all of the update `state`. */
export function hasHeard(state) {
  const clocks = readClocks(state);
  return (listener) => clocks.every(({ client, end }) => listener.clocks.get(client) >= end);
}

/** Sends the same updates to each room, and waits until the server has passed them on. */
export async function fillRooms(server, rooms, { updates, state }) {
  const messages = updates.map(updateMessage);
  for (let start = 0; start < rooms.length; start += CONNECTING_AT_ONCE) {
    const batch = rooms.slice(start, start + CONNECTING_AT_ONCE);
    const writers = await connect(server, batch);
    const listeners = await connect(server, batch);
    for (const writer of writers) for (const message of messages) writer.send(writer.frame(message));
    await untilAll(listeners, hasHeard(state), 'the documents to be relayed');
    for (const client of [...writers, ...listeners]) client.close();
  }
}

/** Opens a room as a new client would. `milliseconds` runs from dialling to the arrival of the last of its content. */
export async function openRoom(server, room, isComplete) {
  const updates = [];
  const start = performance.now();
  let milliseconds;
  const client = new LightClient(server, room);
  client.onUpdate = (update, now) => {
    updates.push(update);
    milliseconds = now - start;
  };
  await untilAll([client], ({ synced }) => synced && isComplete(client), `the content of "${room}"`);
  client.close();
  const doc = new Y.Doc();
  for (const update of updates) Y.applyUpdate(doc, update);
  return { text: doc.getText('text').toJSON(), milliseconds };
}

/** Opens a room, and throws unless it holds exactly the expected text. */
export async function verifyRoom(server, room, { state, text }) {
  const opened = await openRoom(server, room, hasHeard(state));
  if (opened.text !== text) throw new Error(`${server.contender.name} holds the wrong text in "${room}".`);
  return opened;
}
