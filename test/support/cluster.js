// Three `glyphsync serve` processes on one PostgreSQL and one Redis, and the things that can go wrong with them.
import { setTimeout as delay } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { metric, spawnServer } from './server.js';
import { startLink, startPostgres, startRedis } from './services.js';

export async function until(condition, what) {
  const deadline = performance.now() + 60_000;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await delay(20);
  }
}

/** The last node reaches Redis through `redisLink`. `balancer` stands in front of all three. */
export async function startCluster({ fsync } = {}) {
  const started = [];
  const keep = (thing) => (started.push(thing), thing);
  async function close() {
    for (const thing of started.toReversed()) await thing.close();
  }
  try {
    const postgres = keep(await startPostgres({ fsync }));
    const redis = keep(await startRedis());
    const redisLink = keep(await startLink(redis.url));
    const database = await postgres.newDatabase();
    const starting = [redis, redis, redisLink].map(({ url }) =>
      spawnServer({ args: ['--database', database, '--redis', url] }).then(keep),
    );
    await Promise.allSettled(starting);
    const nodes = await Promise.all(starting);
    const balancer = keep(await startLink(...nodes.map(({ url }) => url)));
    return { postgres, database, redis, redisLink, nodes, balancer, close };
  } catch (error) {
    await close();
    throw error;
  }
}

const untilRedisIs = (state, node) => until(async () => (await metric(node, 'redis_up')) === state, 'Redis');

/** Each calls `meanwhile` while the fault lasts, and resolves when its cause has gone. */
export const faults = {
  async 'a node is killed'({ nodes }, meanwhile) {
    await nodes[0].kill();
    await meanwhile();
    await nodes[0].restart();
  },
  async 'Redis restarts and is flushed'({ redis }, meanwhile) {
    await redis.crash();
    await meanwhile();
    await redis.start();
    const client = new Redis(redis.url);
    await client.flushall().finally(() => client.disconnect());
  },
  async 'PostgreSQL restarts'({ postgres }, meanwhile) {
    await postgres.crash();
    await meanwhile().finally(postgres.start);
  },
  async 'a node is cut off from Redis'({ redisLink, nodes }, meanwhile) {
    redisLink.silent = true;
    await Promise.all([meanwhile(), untilRedisIs(0, nodes[2])]).finally(() => (redisLink.silent = false));
  },
  async 'every node restarts in turn'({ nodes }, meanwhile) {
    for (const node of nodes) {
      await node.kill('SIGTERM');
      await meanwhile();
      await node.restart();
    }
  },
};

/** Resolves when every node can use both services. */
export async function untilWhole({ nodes }) {
  for (const node of nodes) {
    await untilRedisIs(1, node);
    await until(async () => (await fetch(`${node.url}/healthz`)).ok, 'a healthy node');
  }
}
