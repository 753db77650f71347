import { expect, test } from 'vitest';
import { bare, namesSeenBy, serve, spawn, stock } from './harness.ts';

async function named(server, name) {
  const client = await stock(server);
  client.awareness.setLocalState({ name });
  return client;
}

test('presence reaches those who are there and those who come, and goes with its socket', async () => {
  const server = await serve();
  const [ada, ghost] = [await named(server, 'Ada'), await bare(server)];
  ghost.announce(5, 1, { name: 'Ghost' });
  await namesSeenBy(ada).toEqual(['Ada', 'Ghost']);
  const bob = await named(server, 'Bob');
  await namesSeenBy(bob).toEqual(['Ada', 'Bob', 'Ghost']);
  ghost.close();
  for (const client of [ada, bob]) await namesSeenBy(client).toEqual(['Ada', 'Bob']);
});

test("nobody can move or remove another connection's presence, and sending it back is no offence", async () => {
  const server = await serve();
  const [owner, other, watcher] = [await bare(server), await bare(server), await bare(server)];
  owner.announce(1, 1, { at: 'start' });
  await watcher.until(() => watcher.presence.has(1));
  other.announce(1, 100, { at: 'moved' });
  other.announce(1, 101, undefined);
  other.announce(2, 1, { at: 'own' });
  await watcher.until(() => watcher.presence.has(2));
  expect(watcher.presence.get(1)).toEqual({ at: 'start' });

  other.close();
  owner.announce(1, 2, { at: 'end' });
  await expect.poll(() => [...watcher.presence]).toEqual([[1, { at: 'end' }]]);
});

test('an echo that comes after its owner has left makes no ghost', async () => {
  const server = await serve();
  const [owner, echoer] = [await bare(server), await bare(server)];
  owner.announce(1, 3, { name: 'Ada' });
  await echoer.until(() => echoer.presence.has(1));
  owner.close();
  await echoer.until(() => !echoer.presence.has(1));
  echoer.announce(1, 3, { name: 'Ada' });
  await echoer.saved();
  expect([...(await bare(server)).presence]).toEqual([]);
});

// A stock client would make good by itself, but only at its next renewal, after 15 seconds.
const beforeRenewal = ({ awareness }) => {
  clearInterval(awareness._checkInterval);
};

test('stock clients see each other again after a reconnection, and after a restart', async () => {
  const server = await spawn();
  const clients = [await named(server, 'Ada'), await named(server, 'Bob')];
  clients.forEach(beforeRenewal);
  const allSee = async (names) => {
    for (const client of clients) await namesSeenBy(client).toEqual(names);
  };
  clients[0].text.insert(0, 'text');
  await allSee(['Ada', 'Bob']);
  await expect.poll(() => clients[1].text.length).toBe(4);

  clients[0].provider.disconnect();
  await namesSeenBy(clients[1]).toEqual(['Bob']);
  clients[0].provider.connect();
  await allSee(['Ada', 'Bob']);

  await server.kill();
  await namesSeenBy(clients[1]).toEqual(['Bob']);
  await server.restart();
  await allSee(['Ada', 'Bob']);
});

test("a socket with the same resume secret takes the old one's place", async () => {
  const server = await serve();
  const parameters = { glyphsync: 1, resume: 'secret' };
  const [old, watcher] = [await bare(server, { parameters }), await bare(server)];
  old.announce(1, 1, { socket: 'old' });
  await watcher.until(() => watcher.presence.has(1));
  (await bare(server, { parameters })).announce(1, 2, { socket: 'new' });
  expect((await old.closed).code).toBe(4409);
  await expect.poll(() => [...watcher.presence]).toEqual([[1, { socket: 'new' }]]);
});
