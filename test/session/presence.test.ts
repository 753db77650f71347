import { expect, test } from 'vitest';
import { stockClient } from '../support/clients.js';
import { newProxy, newServer, newServerProcess, savedSession } from './sessions.js';

const namesSeenBy = ({ awareness }) =>
  [...awareness.getStates().values()].flatMap(({ name }) => name ?? []).sort((a, b) => a.localeCompare(b));

async function person(server, name) {
  const session = await savedSession(server);
  session.awareness.setLocalState({ name });
  return session;
}

// A state that is missed returns with its owner's next heartbeat, after 15 s, so these waits must be shorter.
const PROMPTLY = { timeout: 10_000 };

async function expectEveryoneSees(clients, names) {
  await expect.poll(() => clients.map(namesSeenBy), PROMPTLY).toEqual(clients.map(() => names));
}

test('after a reconnect everyone sees everyone once, stock clients included', async ({ onTestFinished }) => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const stock = stockClient(server, 'doc');
  onTestFinished(() => stock.close());
  stock.awareness.setLocalState({ name: 'Cy' });
  const everyone = [await person(proxy, 'Ann'), await person(server, 'Bo'), stock];
  await expectEveryoneSees(everyone, ['Ann', 'Bo', 'Cy']);

  proxy.refuse();
  await expectEveryoneSees(everyone.slice(1), ['Bo', 'Cy']);
  await expectEveryoneSees(everyone.slice(0, 1), ['Ann']);
  proxy.restore();
  await expectEveryoneSees(everyone, ['Ann', 'Bo', 'Cy']);

  everyone[0].destroy();
  await expectEveryoneSees(everyone.slice(1), ['Bo', 'Cy']);
});

test('a new socket takes over from one that the server still thinks is open', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const [ann, bo] = [await person(proxy, 'Ann'), await person(server, 'Bo')];
  await expectEveryoneSees([ann, bo], ['Ann', 'Bo']);
  proxy.strand();
  ann.reconnect();
  ann.awareness.setLocalState({ name: 'Ann, moved' });
  await expectEveryoneSees([ann, bo], ['Ann, moved', 'Bo']);
});

test('after the server is killed and restarted everyone sees everyone once', async () => {
  const server = await newServerProcess();
  const everyone = [await person(server, 'Ann'), await person(server, 'Bo')];
  await expectEveryoneSees(everyone, ['Ann', 'Bo']);
  await server.kill();
  await expect.poll(() => everyone.map(namesSeenBy)).toEqual([['Ann'], ['Bo']]);
  await server.restart();
  await expectEveryoneSees(everyone, ['Ann', 'Bo']);
});

test('a presence state over the limit is held back, and costs no connection', async () => {
  const server = await newServer({ limits: { presenceBytes: 200 } });
  const [ann, bo] = [await person(server, 'A'.repeat(300)), await person(server, 'Bo')];
  ann.awareness.setLocalState({ name: 'Ann' });
  await expectEveryoneSees([ann, bo], ['Ann', 'Bo']);
  expect(ann.status.state).toBe('saved');
});
