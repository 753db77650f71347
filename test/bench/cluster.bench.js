// Three nodes on one PostgreSQL and one Redis, all on this machine with the clients.
import { setTimeout as sleep } from 'node:timers/promises';
import { findPostgresProgram, findProgram } from '../../scripts/requirements.js';
import { stockClient } from '../support/clients.js';
import { faults, startCluster, until, untilWhole } from '../support/cluster.js';
import { metric } from '../support/server.js';
import { connect, pace, untilAll } from './load/clients.js';
import { glyphsync } from './load/contenders.js';
import { scriptWriters } from './load/typing.js';
import { interleave, note, percentile, report, short, time } from './measure.js';

const PER_SECOND = short ? 200 : 1000;
const ROOMS = { few: 10, many: short ? 50 : 500 };
const SECONDS = short ? 2 : 10;
/** An idle connection takes ten seconds to report its transactions, and those of the connecting must not count. */
const WARM_UP_SECONDS = short ? 1 : 12;

const dial = (node, rooms) => connect({ url: node.socketUrl, contender: glyphsync }, rooms);
const cpuOf = (node) => metric(node, 'cpu_seconds_total');

/** Reads and transactions alike. A busy connection reports its count once a second. */
async function transactionsSoFar({ postgres }) {
  const [{ count }] = await postgres.query(
    `SELECT sum(xact_commit) AS count FROM pg_stat_database WHERE datname <> 'postgres'`,
  );
  return Number(count);
}

/** Each room has a writer on one of the first two nodes and a reader on the other. The third node has nobody. */
async function typeAcrossNodes(cluster, roomCount) {
  const { nodes } = cluster;
  const [warmUp, measured] = [WARM_UP_SECONDS, SECONDS].map((seconds) => Math.ceil((seconds * PER_SECOND) / roomCount));
  const [{ id, messages }] = scriptWriters(1, warmUp + measured).writers;
  const [rooms, delays] = [[], []];
  for (let index = 0; index < roomCount; index++) {
    const name = [`room-${index}`];
    const [[writer], [reader]] = await Promise.all([dial(nodes[index % 2], name), dial(nodes[1 - (index % 2)], name)]);
    const sentAt = [];
    reader.onEdits = (_author, start, end, now) => {
      for (let clock = Math.max(start, warmUp); clock < end; clock++) delays.push(now - sentAt[clock]);
    };
    rooms.push({ writer, reader, sentAt });
  }
  async function type(count) {
    await pace(count * roomCount, PER_SECOND, (turn) => {
      const { writer, sentAt } = rooms[turn % roomCount];
      writer.send(messages[sentAt.push(performance.now()) - 1]);
    });
    const readers = rooms.map(({ reader }) => reader);
    await untilAll(readers, ({ clocks }) => clocks.get(id) === rooms[0].sentAt.length, 'every update to arrive');
  }
  const usage = async () => ({
    transactions: await transactionsSoFar(cluster),
    cpu: (await cpuOf(nodes[0])) + (await cpuOf(nodes[1])),
  });

  await type(warmUp);
  const before = await usage();
  const seconds = (await time(() => type(measured))) / 1000;
  const after = await usage();
  for (const { writer, reader } of rooms) for (const client of [writer, reader]) client.close();

  return {
    p99: percentile(delays, 99),
    transactions: (after.transactions - before.transactions) / seconds,
    cpu: (1000 * (after.cpu - before.cpu)) / delays.length,
    idleNews: await metric(nodes[2], 'news_total'),
  };
}

function reportTyping(roomCount, { p99, transactions, cpu }) {
  const work = `Cluster, ${PER_SECOND.toLocaleString('en')} updates a second in ${roomCount} rooms`;
  report({ work, measure: 'Delivery to another node, p99', value: p99, unit: 'ms', atMost: 30 });
  report({ work, measure: 'Database transactions a second', value: transactions });
  report({ work, measure: 'CPU of both nodes per update', value: cpu, unit: 'ms' });
}

/** From the end of a fault until a stock client on each node has everyone's text and presence. */
async function recoveryTime(cluster, fault) {
  const clients = cluster.nodes.map((node) => stockClient(node, fault, { maxBackoffTime: 2500 }));
  for (const { awareness } of clients) awareness.setLocalState({});
  let typed = 0;
  async function type() {
    for (const { text } of clients) text.insert(0, 'x');
    typed += clients.length;
    await sleep(200);
  }
  const agreed = () =>
    until(
      () => clients.every(({ text, awareness }) => text.length === typed && awareness.getStates().size === 3),
      fault,
    );
  await type().then(agreed);
  await faults[fault](cluster, type);
  const milliseconds = await time(() => type().then(agreed));
  for (const client of clients) client.close();
  await untilWhole(cluster);
  return milliseconds;
}

/** Each run has its own, or the versions and compactions of one would count against the next. */
async function withCluster(work) {
  const cluster = await startCluster({ fsync: true });
  try {
    return await work(cluster);
  } finally {
    await cluster.close();
  }
}

if (findPostgresProgram('initdb') && findProgram(['redis-server'])) {
  const typing = (roomCount) => () => withCluster((cluster) => typeAcrossNodes(cluster, roomCount));
  const { few, many } = await interleave({ few: typing(ROOMS.few), many: typing(ROOMS.many) });
  reportTyping(ROOMS.few, few);
  reportTyping(ROOMS.many, many);
  const work = 'Cluster';
  const growth = many.transactions / few.transactions;
  report({ work, measure: 'Database transactions, many rooms against few', value: growth, unit: '×', atMost: 1.5 });
  report({ work, measure: 'Messages to a node without clients', value: few.idleNews + many.idleNews, atMost: 0 });
  await withCluster(async (cluster) => {
    for (const fault of Object.keys(faults).slice(0, short ? 1 : undefined)) {
      const value = await recoveryTime(cluster, fault);
      report({ work, measure: `Agreement after ${fault}`, value, unit: 'ms', atMost: 5000 });
    }
  });
} else {
  note('The cluster was not measured: that needs PostgreSQL and Redis to be installed.');
}
