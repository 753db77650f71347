// Servers and clients that close themselves when their test ends.
import { expect, onTestFinished } from 'vitest';
import { BareClient, stockClient } from '../support/clients.js';
import { metric, spawnServer, startServer } from '../support/server.js';

export function closing(thing) {
  onTestFinished(() => thing.close());
  return thing;
}

/** Rooms go idle, and other processes' writes are found, at once. */
export const HURRIED = { sweep: 20, idle: 40 };

export const serve = async (options?) => closing(await startServer(options));
export const spawn = async (options?) => closing(await spawnServer(options));

export async function stock(server, name = 'doc', options?) {
  const client = closing(stockClient(server, name, options));
  await client.synced;
  return client;
}

/** Synced, unless `sync` is false. */
export async function bare(server, { name = 'doc', parameters = { glyphsync: 1 }, sync = true, ...options } = {}) {
  const client = await closing(new BareClient(server, name, parameters, options)).opened();
  if (sync) await client.sync();
  return client;
}

export const textOf = (client) => expect.poll(() => client.text.toString());
export const metricOf = (server, name) => expect.poll(() => metric(server, name));

/** The names in a stock client's presence, its own among them. */
export const namesSeenBy = ({ awareness }) =>
  expect.poll(() =>
    [...awareness.getStates().values()].flatMap(({ name }) => name ?? []).sort((a, b) => a.localeCompare(b)),
  );

/** A server whose appends pass through `faults.append(commit)` while that is set. */
export async function serveWithFaults(options?) {
  const faults = { append: undefined, appends: [] };
  const server = await serve({
    ...options,
    wrapStore(store) {
      const append = store.documents.append.bind(store.documents);
      store.documents.append = (appends) => {
        faults.appends.push(appends);
        return faults.append ? faults.append(() => append(appends)) : append(appends);
      };
      return store;
    },
  });
  /** Holds commits back until `release`. `reached` resolves when the first is held. */
  function holdCommits() {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const reached = new Promise((resolve) => {
      faults.append = (commit) => (resolve(undefined), released.then(commit));
    });
    onTestFinished(() => release());
    return { reached, release };
  }
  return { ...server, faults, holdCommits };
}
