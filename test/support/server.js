// Real servers on loopback. Each has `url` (http://), `socketUrl` (ws://), `port`, its `data` folder, and `close()`,
// which also removes the folder unless the caller supplied it.
import { assembleServer } from '../../server/dist/server.js';
import { openDatabase, storeOver } from '../../server/dist/storage/open.js';
import { addressOf, startCommand } from './command.js';
import { temporaryFolder } from './folders.js';

const addresses = (url) => ({ url, socketUrl: url.replace('http', 'ws'), port: Number(new URL(url).port) });

function folderFor(given) {
  let remove = () => {};
  const data = given ?? temporaryFolder((removal) => (remove = removal));
  return { data, remove };
}

/**
 * A server in this process. Takes `createServer`'s options, and `port`, `timings`, and `wrapStore`, which may put
 * faults between the server and its store. The result's `store` is the real one, and `sql` its database.
 */
export async function startServer({ port = 0, timings, wrapStore = (store) => store, ...options } = {}) {
  const { data, remove } = folderFor(options.data);
  const database = await openDatabase({ ...options, data });
  const store = storeOver(database);
  const server = await assembleServer(wrapStore(store), { logLevel: 'silent', ...options }, timings);
  return {
    ...addresses(await server.listen({ port })),
    data,
    /** What `createServer` would have returned. */
    app: server,
    store,
    sql: database,
    close: () => server.close().then(remove),
  };
}

/**
 * `glyphsync serve` as a child process, with further `args`. `kill(signal)` is `kill -9` by default and resolves to
 * how it ended; `restart()` kills it if need be, and starts it again on the same port and data.
 */
export async function spawnServer({ data: given, port = 0, args = [], env, main } = {}) {
  const { data, remove } = folderFor(given);
  const location = args.includes('--database') ? [] : ['--data', data];
  let running;

  function start() {
    running = startCommand(['serve', '--port', String(port), ...location, ...args], { env, main });
    return addressOf(running);
  }
  function kill(signal = 'SIGKILL') {
    running.child.kill(signal);
    return running.finished;
  }

  const url = await start().catch((error) => {
    remove();
    throw error;
  });
  ({ port } = addresses(url));
  return {
    ...addresses(url),
    data,
    kill,
    /** Sends a signal that does not end it. */
    signal: (signal) => running.child.kill(signal),
    restart: () => kill().then(start),
    output: () => running.output(),
    close: () => kill().then(remove),
  };
}

/** The value of one of a server's metrics, named without `glyphsync_`; 0 for a label that has not come up yet. */
export async function metric({ url }, name, headers) {
  const response = await fetch(`${url}/metrics`, { headers });
  const text = await response.text();
  if (!text.includes(`glyphsync_${name.split('{')[0]}`)) throw new Error(`There is no metric ${name} in: ${text}`);
  const line = text.split('\n').find((each) => each.startsWith(`glyphsync_${name} `));
  return Number(line?.split(' ').at(-1) ?? 0);
}
