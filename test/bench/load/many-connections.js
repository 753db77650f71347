// Many connections for a minute. Each renews its presence as a stock client does, and each room has a slow typist.
import { report, short } from '../measure.js';
import { connect, pace, untilAll } from './clients.js';
import { glyphsync } from './contenders.js';
import { withNewServer } from './server-process.js';
import { FIRST_CLIENT_ID } from './trace.js';
import { caretMessage, scriptWriters } from './typing.js';

const CLIENTS_PER_ROOM = 10;
/** Stock clients renew their presence every 15 seconds. */
const ROUND_SECONDS = short ? 0.5 : 15;
const MEASURED_ROUNDS = 4;

const [typist] = scriptWriters(1, MEASURED_ROUNDS + 1).writers;

function playRound(clients, round) {
  return pace(clients.length, clients.length / ROUND_SECONDS, (index) => {
    const client = clients[index];
    const id = FIRST_CLIENT_ID + (index % CLIENTS_PER_ROOM);
    client.presenceClocks.set(id, Infinity);
    client.send(client.frame(caretMessage(id, round + 1)));
    if (id !== typist.id) return;
    client.clocks.set(id, Infinity);
    client.send(client.frame(typist.messages[round]));
  });
}

async function hold(server, connections) {
  const [sockets, roomCount] = [connections, connections / CLIENTS_PER_ROOM].map((each) => each.toLocaleString('en'));
  const work = `${sockets} connections in ${roomCount} rooms for ${ROUND_SECONDS * MEASURED_ROUNDS} s`;
  const empty = await server.memory();
  const rooms = Array.from({ length: connections }, (_, index) => `room-${Math.floor(index / CLIENTS_PER_ROOM)}`);
  const clients = await connect(server, rooms);
  await playRound(clients, 0);
  const before = await server.memory();
  const start = { time: performance.now(), ...(await server.usage()) };

  for (let round = 1; round <= MEASURED_ROUNDS; round++) await playRound(clients, round);
  const kept = clients.filter(({ failure }) => !failure);
  await untilAll(kept, ({ clocks }) => clocks.get(typist.id) > MEASURED_ROUNDS, 'every update to arrive');
  const load = ((await server.usage()).cpu - start.cpu) / (performance.now() - start.time);
  const after = await server.memory();

  report({ work, measure: 'Dropped', value: clients.filter(({ failure }) => failure).length, atMost: 0 });
  report({ work, measure: 'Memory at the end against the start', value: after / before, unit: '×', atMost: 1.1 });
  report({ work, measure: 'Memory per connection', value: (after - empty) / connections / 1024, unit: 'KiB' });
  report({ work, measure: 'Share of one core', value: 100 * load, unit: '%' });
  for (const client of clients) client.close();
}

export function holdConnections(connections) {
  const command = (...place) => [...glyphsync.command(...place), '--limit', `connections=${connections}`];
  return withNewServer({ ...glyphsync, command }, (server) => hold(server, connections));
}
