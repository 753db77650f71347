// What stored documents cost: in memory while idle, in time when opened, on disk, and in edits after a crash.
import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { connect, fillRooms, hasHeard, openRoom, pace, untilAll, verifyRoom } from './clients.js';
import { glyphsync } from './contenders.js';
import { withFolder, withServer } from './server-process.js';
import { FIRST_CLIENT_ID, replay } from './trace.js';
import { caretMessage, scriptWriters } from './typing.js';

const WARM_UP = { room: 'warm-up', ...replay([[0, 0, 'Hello']]) };

async function store(contender, folder, rooms, history) {
  await withServer(contender, folder, async (server) => {
    await fillRooms(server, [WARM_UP.room], WARM_UP);
    await fillRooms(server, rooms, history);
    await server.idle();
  });
}

/** Starts a server on stored documents. It has opened another one, so that code loaded on first use is not counted. */
function withRestartedServer(contender, folder, work) {
  return withServer(contender, folder, async (server) => {
    await verifyRoom(server, WARM_UP.room, WARM_UP);
    await server.idle();
    return work(server);
  });
}

/** The MiB that a restarted server grows by when one client opens each room and then does nothing. */
export function idleRooms(count, history) {
  const rooms = Array.from({ length: count }, (_, index) => `room-${index}`);
  async function open(server) {
    const before = await server.memory();
    const clients = await connect(server, rooms);
    await untilAll(clients, hasHeard(history.state), 'every room to open');
    for (const client of clients) client.send(client.frame(caretMessage(FIRST_CLIENT_ID + 1, 1)));
    const after = await server.memory();
    await untilAll(clients, () => true, 'the clients to stay connected');
    for (const client of clients) client.close();
    return { memory: (after - before) / 2 ** 20 };
  }
  return (contender) =>
    withFolder(async (folder) => {
      await store(contender, folder, rooms, history);
      return withRestartedServer(contender, folder, open);
    });
}

function bytesOnDisk(folder) {
  const files = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0);
}

function bytesInStore(folder, room) {
  const [main] = glyphsync.command();
  const listing = execFileSync(process.execPath, [main, 'inspect', room, '--json', '--data', folder], { env: {} });
  return JSON.parse(listing.toString()).storedBytes;
}

/** The time that a restarted server takes to send a document, and the space in which it keeps it. */
export function coldOpen(history) {
  return (contender) =>
    withFolder(async (folder) => {
      await store(contender, folder, ['trace'], history);
      const { milliseconds } = await withRestartedServer(contender, folder, (server) =>
        verifyRoom(server, 'trace', history),
      );
      const stored = contender === glyphsync && { stored: bytesInStore(folder, 'trace') };
      return { milliseconds, disk: bytesOnDisk(folder) / 1024, ...stored };
    });
}

/** How many of the edits that a second client had seen are gone, when the server is killed as it sees the `count`th. */
export function crash(count) {
  // The writer is still typing when the server dies.
  const [{ id, messages }] = scriptWriters(1, count + 200).writers;
  async function typeUntilKilled(server) {
    const [writer, witness] = await connect(server, ['crash', 'crash']);
    const frames = messages.map((message) => writer.frame(message));
    witness.onEdits = (_author, _start, end) => end >= count && server.stop('SIGKILL');
    await pace(frames.length, 1000, (index) => writer.send(frames[index]));
    // The kill ends the witness's connection. Anything else that ends it is a failure.
    await untilAll([witness], () => false, 'the server to be killed').catch((error) => {
      if (!(witness.clocks.get(id) >= count)) throw error;
    });
    return witness;
  }
  async function countSurvivors(server) {
    // y-websocket says "synced" before it has loaded the document, so a first client makes it load.
    const [first] = await connect(server, ['crash']);
    await server.idle();
    const { text } = await openRoom(server, 'crash', () => true);
    first.close();
    return text.length;
  }
  return (contender) =>
    withFolder(async (folder) => {
      const witness = await withServer(contender, folder, typeUntilKilled);
      const survivors = await withServer(contender, folder, countSurvivors);
      return { lost: Math.max(0, witness.clocks.get(id) - survivors) };
    });
}
