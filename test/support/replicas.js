import { createDoc, replaceText } from '@glyphsync/protocol/document';
import * as Y from 'yjs';

export function send(from, to) {
  Y.applyUpdate(to, Y.encodeStateAsUpdate(from, Y.encodeStateVector(to)), 'remote');
}

export function exchange(docs) {
  for (const doc of docs.slice(1)) send(doc, docs[0]);
  for (const doc of docs.slice(1)) send(docs[0], doc);
}

const MAX_EXCHANGES = 12;

/** Exchanges updates until nobody has a repair left to send. */
export function syncAll(docs) {
  for (let round = 0; round < MAX_EXCHANGES; round++) {
    exchange(docs);
    if (docs.every((doc) => Y.equalSnapshots(Y.snapshot(doc), Y.snapshot(docs[0])))) return;
  }
  throw new Error(`The replicas are still writing after ${MAX_EXCHANGES} exchanges.`);
}

/** Documents that start out equal to `text`. Client ids decide the order of concurrent insertions. */
export function replicas(text, clientIds) {
  const author = createDoc();
  author.clientID = 1000;
  replaceText(author, text);
  return clientIds.map((clientID) => {
    const doc = createDoc();
    doc.clientID = clientID;
    send(author, doc);
    return doc;
  });
}

/** How many cases a fuzz runs: `quick`, unless FUZZ_RUNS asks for more. */
export const fuzzRuns = (quick) => Number(process.env.FUZZ_RUNS ?? quick);

/** That many seeds, from FUZZ_SEED on. */
export const fuzzSeeds = (quick) =>
  Array.from({ length: fuzzRuns(quick) }, (_, index) => Number(process.env.FUZZ_SEED ?? 0) + index);

/** So that a long run is many tests, none of which runs out of time. */
export const inBatches = (seeds, size) =>
  Array.from({ length: Math.ceil(seeds.length / size) }, (_, index) => seeds.slice(index * size, (index + 1) * size));
