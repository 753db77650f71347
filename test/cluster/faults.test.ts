import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import * as Y from 'yjs';
import { bare, closing, metricOf, namesSeenBy, stock, textOf } from '../server/harness.ts';
import { append, appendGlyph, base64, exported, savedSession } from '../session/sessions.js';
import { BareClient, typed } from '../support/clients.js';
import { faults, startCluster, untilWhole } from '../support/cluster.js';
import { png } from '../support/images.js';
import { metric } from '../support/server.js';

let cluster;
beforeAll(async () => {
  cluster = await startCluster();
}, 120_000);
beforeEach(() => untilWhole(cluster));
afterAll(() => cluster.close());

const wordsIn = (text) => (text.match(/\[[^\]]*\]/g) ?? []).sort((a, b) => a.localeCompare(b));
const KEYSTROKE_MS = 15;

test.each(Object.keys(faults))('while people type and add glyphs, %s', async (name) => {
  const { nodes, balancer } = cluster;
  const stocks = await Promise.all(nodes.map((node) => stock(node, name)));
  const sessions = await Promise.all(nodes.map(() => savedSession(balancer, { name })));
  const people = [...stocks, ...sessions];
  people.forEach(({ awareness }, index) => awareness.setLocalState({ name: `${index}` }));
  const everyone = people.map((_, index) => `${index}`);

  // These never come back, so nothing but the cluster can keep their words, or take away their presence.
  const leavers = await Promise.all(nodes.map((node) => bare(node, { name })));
  const [written, images] = [[], []];
  // Again and again, as a real client would if the nodes changed channels after the last test's restart.
  let clock = 0;
  await expect
    .poll(() => {
      for (const [index, leaver] of leavers.entries()) leaver.announce(index + 1, ++clock, { name: `leaver ${index}` });
      return people[0].awareness.getStates().size;
    })
    .toBe(9);

  async function type() {
    for (let turn = 0; turn < 12; turn++) {
      const word = `[${written.length}]`;
      written.push(word);
      const { text } = stocks[turn % 3];
      if (turn % 2) text.insert(text.length, word);
      else append(sessions[turn % 3], word);
      await delay(KEYSTROKE_MS);
    }
    const image = png({ width: images.length + 1 });
    images.push([await appendGlyph(sessions[images.length % 3], image), base64(image)]);
  }

  await type();
  for (const [index, leaver] of leavers.entries()) {
    written.push(`[left ${index}]`);
    leaver.update(...typed([written.at(-1)]));
  }
  await Promise.all(leavers.map((leaver) => leaver.saved()));
  const typing = type();
  await faults[name](cluster, async () => {
    for (const leaver of leavers) leaver.close();
    await typing.then(type);
  });
  await type();

  await Promise.all(sessions.map((session) => session.saved));
  const expected = wordsIn(written.join(''));
  for (const { doc } of people) await expect.poll(() => wordsIn(doc.getText('text').toJSON())).toEqual(expected);
  for (const person of people) await namesSeenBy(person).toEqual(everyone);
  const { string, glyphs } = await exported(nodes[1], name);
  expect(wordsIn(string)).toEqual(expected);
  expect(string.split('\ufffc')).toHaveLength(images.length + 1);
  for (const [hash, content] of images) expect(glyphs[hash].imageContent).toBe(content);
  // A client that had only timed its ghosts out would not show that the nodes have dropped theirs.
  for (const node of nodes) {
    const newcomer = await bare(node, { name });
    await expect.poll(() => newcomer.presence.size).toBe(everyone.length);
  }
});

test('nothing is acknowledged or relayed while PostgreSQL is away', async () => {
  const [writer, peer] = [await bare(cluster.nodes[0]), await bare(cluster.nodes[1])];
  const failures = await metric(cluster.nodes[0], 'commit_failures_total');
  await faults['PostgreSQL restarts'](cluster, async () => {
    writer.update(...typed(['waits']));
    writer.extension({ type: 'checkpoint', id: 0 });
    await metricOf(cluster.nodes[0], 'commit_failures_total').toBeGreaterThan(failures);
    await expect.poll(async () => (await fetch(`${cluster.nodes[2].url}/healthz`)).status).toBe(503);
    expect((await closing(new BareClient(cluster.nodes[1], 'doc')).closed).code).toBe(4503);
    expect([writer.told('ack'), peer.text]).toEqual([[], '']);
  });
  await writer.until(() => writer.told('ack').length);
  await textOf(peer).toBe('waits');
});

test('a node that hears no news finds a last edit, a blob and a deletion in the database', async () => {
  const { nodes } = cluster;
  const name = 'unheard';
  const [writer, reader] = [await bare(nodes[0], { name }), await bare(nodes[2], { name })];
  const session = await savedSession(nodes[0], { name });
  await faults['a node is cut off from Redis'](cluster, async () => {
    writer.update(...typed(['last']));
    await textOf(reader).toBe('last');
    const hash = await session.glyphs.add(png());
    await expect.poll(() => reader.told('blob')).toEqual([{ type: 'blob', hash }]);
    await fetch(`${nodes[1].url}/api/docs/${name}`, { method: 'DELETE' });
    expect((await reader.closed).code).toBe(4410);
  });
});

test('a node that was only paused gets its presence back, and catches up past a compaction', async () => {
  const { nodes } = cluster;
  const [ada, bob] = [await stock(nodes[0], 'paused'), await stock(nodes[1], 'paused')];
  bob.awareness.setLocalState({ name: 'Bob' });
  await namesSeenBy(ada).toEqual(['Bob']);
  const compactions = await metric(nodes[0], 'compactions_total');
  // Too large to travel as news.
  const text = 'x'.repeat(1_100_000);
  nodes[1].signal('SIGSTOP');
  try {
    ada.text.insert(0, text);
    await namesSeenBy(ada).toEqual([]);
    await metricOf(nodes[0], 'compactions_total').toBeGreaterThan(compactions);
  } finally {
    nodes[1].signal('SIGCONT');
  }
  await namesSeenBy(ada).toEqual(['Bob']);
  await expect.poll(() => bob.text.length).toBe(text.length);
  expect(Y.encodeStateVector(bob.doc)).toEqual(Y.encodeStateVector(ada.doc));
});
