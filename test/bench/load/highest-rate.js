// The highest rate of keystrokes over many rooms that a server delivers promptly.
import { percentile } from '../measure.js';
import { connect, pace, untilAll, verifyRoom } from './clients.js';
import { withNewServer } from './server-process.js';
import { scriptWriters } from './typing.js';

const CLIENTS_PER_ROOM = 3;
const P99_MS = 50;
const GROWTH = 1.25;
/** One miss may be the machine's. */
const MISSES_ALLOWED = 2;
const KEYSTROKES = 600;

/** Makes the work for `interleave`. The rate starts at a key every 2.5 seconds in each room, and rises by steps. */
export function highestRate({ rooms, seconds }) {
  const [{ id, messages }] = scriptWriters(1, KEYSTROKES).writers;
  const names = Array.from({ length: rooms }, (_, index) => `room-${index}`);

  async function run(server) {
    const clients = await connect(
      server,
      names.flatMap((name) => Array(CLIENTS_PER_ROOM).fill(name)),
    );
    let [delays, typed] = [[], 0];
    const writers = names.map((_, room) => {
      const [client, ...readers] = clients.slice(room * CLIENTS_PER_ROOM, (room + 1) * CLIENTS_PER_ROOM);
      const dueAt = [];
      client.clocks.set(id, Infinity);
      for (const reader of readers) {
        reader.onEdits = (_author, start, end, now) => {
          for (let clock = start; clock < end; clock++) delays.push(now - dueAt[clock]);
        };
      }
      return { client, dueAt };
    });

    /** Delays count from when a key was due, so that falling behind the rate is a miss too. */
    async function p99At(rate, rounds) {
      const frames = messages
        .slice(typed, (typed += rounds))
        .flatMap((message) => writers.map(({ client }) => client.frame(message)));
      delays = [];
      const start = performance.now();
      await pace(frames.length, rate, (turn) => {
        const { client, dueAt } = writers[turn % rooms];
        dueAt.push(start + (turn * 1000) / rate);
        client.send(frames[turn]);
      });
      await untilAll(clients, ({ clocks }) => clocks.get(id) >= typed, 'every update to arrive');
      return percentile(delays, 99);
    }

    let [rate, held, misses] = [rooms / 2.5, 0, 0];
    await p99At(rate, 1);
    for (; misses < MISSES_ALLOWED; rate *= GROWTH) {
      const rounds = Math.ceil((rate * seconds) / rooms);
      if (typed + rounds > KEYSTROKES) break;
      if ((await p99At(rate, rounds)) < P99_MS) [held, misses] = [rate, 0];
      else misses++;
    }
    for (const client of clients) client.close();
    await verifyRoom(server, names.at(-1), scriptWriters(1, typed));
    return { rate: held };
  }

  return (contender) => withNewServer(contender, run);
}
