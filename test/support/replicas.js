import { createDoc, replaceText } from '@glyphsync/protocol/document';
import * as Y from 'yjs';

export function send(from, to) {
  Y.applyUpdate(to, Y.encodeStateAsUpdate(from, Y.encodeStateVector(to)), 'remote');
}

export function syncAll(docs) {
  for (const doc of docs.slice(1)) send(doc, docs[0]);
  for (const doc of docs.slice(1)) send(docs[0], doc);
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
