// How long a save in a tiny document waits while something heavy happens to another.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { exportText } from '@glyphsync/protocol/formats';
import { hashGlyph } from '@glyphsync/protocol/glyph';
import { TextWriter } from '@glyphsync/protocol/text';
import { encodeSync } from '@glyphsync/protocol/wire';
import Libsql from 'libsql';
import pg from 'pg';
import * as Y from 'yjs';
import { openStore } from '../../server/dist/storage/index.js';
import { BareClient, typed } from '../support/clients.js';
import { until } from '../support/cluster.js';
import { heavyPng } from '../support/images.js';
import { documentOfMaps } from '../support/maps.js';
import { metric, spawnServer } from '../support/server.js';
import { startLink, startPostgres } from '../support/services.js';
import { withFolder } from './load/server-process.js';
import { interleave, report, short, time } from './measure.js';

const SCALE = short ? 0.05 : 1;
const LONGEST_WAIT_MS = 200;
const PAUSE_MS = 10;

const drawing = Y.encodeStateAsUpdate(documentOfMaps(140_000 * SCALE));
const drawingVector = Y.encodeStateVectorFromUpdate(drawing);
const album = new TextWriter();
for (let seed = 0; seed < 1500 * SCALE; seed++) {
  const imageContent = heavyPng(0, seed);
  album.glyph(hashGlyph(imageContent), { contentType: 'image/png', contentDescription: 'a disc', imageContent });
}
const albumFile = (await exportText(album.finish(), 'json')).bytes;
const postgres = await startPostgres({ fsync: true });

async function enter(server, name) {
  const client = await new BareClient(server, name).opened();
  await client.sync();
  return client;
}

async function request({ url }, method, path, body) {
  const response = await fetch(url + path, { method, body });
  const text = await response.text();
  assert.ok(response.ok, `${path} answered ${response.status}: ${text}`);
}

/** The longest that `probe` takes, tried again and again for as long as `work` runs. */
async function longestDuring(work, probe) {
  await probe();
  let [done, longest] = [false, 0];
  const working = work().finally(() => (done = true));
  working.catch(() => {});
  while (!done) {
    longest = Math.max(longest, await time(probe));
    await delay(PAUSE_MS);
  }
  await working;
  return longest;
}

function saving(client) {
  const doc = new Y.Doc();
  return () => (client.update(...typed('x', doc)), client.saved());
}

const savesDuring = async (server, work) => longestDuring(work, saving(await enter(server, 'bystander')));

async function withServer(options, work) {
  const server = await spawnServer(options);
  return work(server).finally(() => server.close());
}
const onSqlite = (work) => withFolder((data) => withServer({ data }, work));

async function onPostgres(work) {
  const database = await postgres.newDatabase();
  const link = await startLink(database);
  return withServer({ args: ['--database', link.url] }, (server) => work(server, link, database)).finally(() =>
    link.close(),
  );
}

async function uploadDrawing(server) {
  const client = await enter(server, 'drawing');
  client.update(drawing);
  await client.saved();
  client.close();
  await until(async () => (await metric(server, 'compactions_total')) > 0, 'the compaction');
}

const causes = {
  [`Uploading 140,000 small maps, ${(drawing.length / 2 ** 20).toFixed(1)} MiB`]: () =>
    onSqlite((server) => savesDuring(server, () => uploadDrawing(server))),

  'A reader returning to them, after a restart': () =>
    onSqlite(async (server) => {
      await uploadDrawing(server);
      await server.kill('SIGTERM').then(server.restart);
      return savesDuring(server, async () => {
        const reader = await new BareClient(server, 'drawing').opened();
        reader.socket.send(encodeSync('step1', drawingVector));
        await reader.until(() => reader.kinds.includes('step2'));
      });
    }),

  'Deleting 314 MiB of images, on SQLite': () =>
    withFolder(async (data) => {
      const store = await openStore({ data });
      await store.documents.append([{ name: 'album', generation: 0, update: typed(['album'])[0] }]);
      for (let seed = 0; seed < 70 * SCALE; seed++) {
        const bytes = heavyPng(4.49 * 2 ** 20, seed);
        await store.blobs.put('album', { hash: hashGlyph(bytes), contentType: 'image/png', bytes });
      }
      await store.close();
      return withServer({ data }, (server) => savesDuring(server, () => request(server, 'DELETE', '/api/docs/album')));
    }),

  "Another process holding SQLite's write lock for 5 s (a read, presence and /healthz together)": () =>
    onSqlite(async (server) => {
      const [writer, mover, watcher] = await Promise.all(
        ['stuck', 'bystander', 'bystander'].map((name) => enter(server, name)),
      );
      const other = new Libsql(join(server.data, 'glyphsync.db'));
      other.exec('PRAGMA busy_timeout = 5000');
      let clock = 0;
      async function hold() {
        other.exec('BEGIN IMMEDIATE');
        const saved = saving(writer)();
        await delay(5000 * SCALE);
        other.exec('ROLLBACK');
        await saved;
      }
      function move() {
        mover.announce(1, ++clock, { clock });
        return watcher.until(() => watcher.presence.get(1)?.clock === clock);
      }
      const read = async () => (await enter(server, 'bystander')).close();
      const askHealth = async () => (await fetch(`${server.url}/healthz`)).text();
      return longestDuring(hold, () => Promise.all([read(), move(), askHealth()])).finally(() => other.close());
    }),

  'Importing 1,500 small images, on PostgreSQL 10 ms away': () =>
    onPostgres((server, link) => {
      link.latency = 10;
      return savesDuring(server, () => request(server, 'PUT', '/api/docs/album/content', albumFile));
    }),

  "One document's row locked in PostgreSQL for 8 s": () =>
    onPostgres(async (server, _link, database) => {
      const save = saving(await enter(server, 'locked'));
      await save();
      const holder = new pg.Client(database);
      await holder.connect();
      return savesDuring(server, async () => {
        await holder.query(`BEGIN; SELECT FROM documents WHERE name = 'locked' FOR UPDATE`);
        await Promise.all([save(), delay(8000 * SCALE).then(() => holder.end())]);
      });
    }),
};

const noticeSilence = () =>
  onPostgres((server, link) => {
    link.silent = true;
    return time(() => until(async () => !(await fetch(`${server.url}/healthz`)).ok, 'a 503'));
  });

try {
  for (const [work, value] of Object.entries(await interleave(causes))) {
    report({ work, measure: "A bystander's longest wait", value, unit: 'ms', atMost: LONGEST_WAIT_MS });
  }
  const { value } = await interleave({ value: noticeSilence });
  report({ work: 'PostgreSQL falls silent', measure: 'Until /healthz says so', value, unit: 'ms', atMost: 5000 });
} finally {
  await postgres.close();
}
