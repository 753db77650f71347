// The rows of the comparison with other servers, at their stated size or a multiple of it.
import { compare, interleave, note, report, short } from '../measure.js';
import { options } from '../runner/options.js';
import {
  bareRelay,
  delayedHocuspocus,
  glyphsync,
  glyphsyncAsHocuspocus,
  hocuspocus,
  yWebsocket,
} from './contenders.js';
import { highestRate } from './highest-rate.js';
import { coldOpen, crash, idleRooms } from './stored-rooms.js';
import { firstCharacters, loadTrace, replay } from './trace.js';
import { typing } from './typing.js';

const MEASURES = {
  cpu: { measure: 'CPU', unit: 'ms' },
  p99: { measure: 'Delivery p99', unit: 'ms' },
  memory: { measure: 'Added memory', unit: 'MiB' },
  milliseconds: { measure: 'Time to content', unit: 'ms' },
  disk: { measure: 'Data folder', unit: 'KiB' },
  rate: { measure: 'Updates a second', unit: '', moreIsBetter: true },
  lost: { measure: 'Edits lost', unit: '' },
};

const STORES = [glyphsync, hocuspocus, yWebsocket];
const SERVERS = [glyphsync, hocuspocus, delayedHocuspocus, yWebsocket];
const SECONDS = short ? 1 : 4;
const count = (number) => Math.round(number).toLocaleString('en');

function rows(scale, trace) {
  const room = { rooms: 1, writersPerRoom: 10, clientsPerRoom: 50 };
  const paced = { ...room, clientsPerRoom: Math.max(12, 50 * scale), perSecond: 1000, updates: 1000 * SECONDS };
  const rooms = 500 * scale;
  const history = () => replay(trace.keystrokes.slice(0, trace.keystrokes.length * scale), Math.ceil(scale));
  return {
    room: () => ({
      work: `One room, ${paced.clientsPerRoom} clients, 1,000 updates a second`,
      contenders: [...SERVERS, bareRelay],
      run: typing(paced),
      targets: [
        { key: 'cpu', against: hocuspocus, atMost: 0.3 },
        { key: 'cpu', against: delayedHocuspocus, atMost: 1 },
        { key: 'cpu', against: bareRelay, atMost: 2 },
        { key: 'p99', atMost: 20 },
      ],
    }),
    provider: () => ({
      work: `One room, ${paced.clientsPerRoom} clients on Hocuspocus's protocol, 1,000 updates a second`,
      contenders: [glyphsyncAsHocuspocus, hocuspocus],
      run: typing(paced),
      targets: [{ key: 'cpu', against: hocuspocus, atMost: 0.6 }],
    }),
    carets: () => ({
      work: `One room, ${paced.clientsPerRoom} clients, with a caret move on every keystroke`,
      contenders: SERVERS,
      run: typing({ ...paced, carets: true }),
      targets: [{ key: 'cpu', against: hocuspocus, atMost: 0.5 }],
    }),
    burst: () => ({
      work: `One room, 50 clients, ${count(10_000 * scale)} updates unpaced`,
      contenders: [...SERVERS, bareRelay],
      run: typing({ ...room, updates: 10_000 * scale }),
      targets: [
        { key: 'cpu', against: hocuspocus, atMost: 0.15 },
        { key: 'p99', against: hocuspocus, atMost: 0.15 },
      ],
    }),
    rooms: () => ({
      work: `${count(rooms)} rooms of 3 clients, 5 keys a second in each`,
      contenders: [...SERVERS, bareRelay],
      run: typing({ rooms, clientsPerRoom: 3, writersPerRoom: 1, perSecond: 5 * rooms, updates: 5 * rooms * SECONDS }),
      targets: [
        { key: 'cpu', against: hocuspocus, atMost: 0.45 },
        { key: 'cpu', against: bareRelay, atMost: 1.3 },
        { key: 'p99', atMost: 25 },
      ],
    }),
    // Ten times its sockets are more than a process may usually open.
    ...(scale <= 1 && {
      rate: () => ({
        work: `${count(5000 * scale)} rooms of 3 clients, at the highest rate with p99 under 50 ms`,
        contenders: [glyphsync, hocuspocus],
        run: highestRate({ rooms: 5000 * scale, seconds: SECONDS }),
        targets: [{ key: 'rate', against: hocuspocus, atLeast: 2 }],
      }),
    }),
    idle: () => ({
      work: `${count(1000 * scale)} idle rooms of 10,000 typed characters`,
      contenders: STORES,
      run: idleRooms(1000 * scale, replay(firstCharacters(trace.keystrokes, 10_000))),
      targets: [{ key: 'memory', against: hocuspocus, atMost: 0.2 }],
    }),
    open: (played = history()) => ({
      work: `Cold open of ${trace.name}${scale === 1 ? '' : ` × ${scale}`}`,
      contenders: STORES,
      run: coldOpen(played),
      targets: [
        { key: 'milliseconds', against: hocuspocus, atMost: 0.25 },
        {
          key: 'stored',
          measure: 'Stored size',
          against: { name: 'its Yjs V2 encoding', value: played.v2Bytes },
          atMost: 1,
        },
      ],
    }),
    crash: () => ({
      work: `Killed when a client has seen ${count(1000 * scale)} edits`,
      contenders: STORES,
      run: crash(1000 * scale),
      targets: [{ key: 'lost', atMost: 0 }],
    }),
  };
}

/**
 * The medians of those contenders that got through every run. One that fails is noted, and the others go on. A peer
 * that fails is a result; only Glyphsync's failure fails the benchmark.
 */
async function measureRow({ work, run }, contenders) {
  const failed = new Set();
  const attempt = (contender) => async () => {
    try {
      if (!failed.has(contender.name)) return await run(contender);
    } catch (error) {
      failed.add(contender.name);
      note(`${contender.name} did not get through "${work}". ${error.message.split('\n')[0]}`);
      console.error(error);
      if (contender.name === glyphsync.name) process.exitCode = 1;
    }
    return {};
  };
  const results = await interleave(Object.fromEntries(contenders.map((each) => [each.name, attempt(each)])));
  return Object.fromEntries(Object.entries(results).filter(([name]) => !failed.has(name)));
}

function publish({ work, targets }, results) {
  const ours = results[glyphsync.name];
  if (!ours) return;
  for (const key of Object.keys(MEASURES).filter((each) => each in ours)) {
    const values = Object.fromEntries(Object.entries(results).map(([name, result]) => [name, result[key]]));
    compare({ work, ...MEASURES[key], values });
  }
  for (const { key, against, atMost, atLeast, measure = MEASURES[key].measure } of targets) {
    if (!against) report({ work, ...MEASURES[key], value: ours[key], atMost });
    else if (against.value || against.name in results) {
      const value = ours[key] / (against.value ?? results[against.name][key]);
      if (!Number.isFinite(value)) note(`${against.name} held no rate in "${work}", so there is no ratio.`);
      else report({ work, measure: `${measure} against ${against.name}`, value, unit: '×', atMost, atLeast });
    }
  }
}

/** `onlyTargets` leaves out peers that no target names. */
export async function compareWithPeers(scale, { onlyTargets = false } = {}) {
  const trace = loadTrace();
  if (trace.generated) note('The corpus was not found, so a generated trace stands in for `automerge-paper`.');
  const table = rows(scale, trace);
  const wanted = options.rows?.split(',') ?? Object.keys(table);
  for (const name of wanted) {
    if (!Object.hasOwn(table, name)) throw new Error(`The rows are ${Object.keys(table).join(', ')}, not "${name}".`);
    const row = table[name]();
    const isCompared = (contender) =>
      contender.name === glyphsync.name || row.targets.some(({ against }) => against === contender);
    const contenders = onlyTargets ? row.contenders.filter(isCompared) : row.contenders;
    publish(row, await measureRow(row, contenders));
  }
}
