// Goes through a whole store a page at a time, so that its size does not matter and a server may write meanwhile.
import type { DocumentInfo, Page, Store } from '../storage/index.ts';
import type { Progress } from './progress.ts';

const PAGE_SIZE = 200;

async function* walk<Row>(
  read: (page: Page) => Promise<Row[]>,
  keyOf: (row: Row) => string,
  onRow: (done: number) => void,
): AsyncGenerator<Row> {
  let done = 0;
  let rows = await read({ limit: PAGE_SIZE });
  while (rows.length > 0) {
    for (const row of rows) {
      yield row;
      onRow(++done);
    }
    rows = await read({ after: keyOf(rows.at(-1)!), limit: PAGE_SIZE });
  }
}

export const allDocuments = (store: Store, progress: Progress): AsyncGenerator<DocumentInfo> =>
  walk(
    (page) => store.documents.list(page),
    ({ name }) => name,
    (done) => progress(done, undefined, 'document'),
  );

/** The names that have images. Not all are documents: an image may be uploaded before its document's first edit. */
export const allImageOwners = (store: Store, progress: Progress = () => {}): AsyncGenerator<string> =>
  walk(
    (page) => store.blobs.owners(page),
    (name) => name,
    (done) => progress(done, undefined, 'document'),
  );
