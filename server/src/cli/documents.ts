import type { Documents, ExportedDocument } from '../documents/documents.ts';
import type { Store } from '../storage/index.ts';
import type { Converter } from '../conversion/index.ts';
import type { Location } from './flags.ts';
import type { ImportResult } from './remote-documents.ts';
import { withStore } from './store.ts';

/** What `import` and `export` need, from a store or from a server. */
export interface DocumentAccess {
  export(...request: Parameters<Documents['export']>): Promise<Omit<ExportedDocument, 'etag'>>;
  import(...request: Parameters<Documents['import']>): Promise<ImportResult>;
}

type Work<Result> = (documents: DocumentAccess) => Promise<Result>;

export async function withConverter<Result>(work: (converter: Converter) => Promise<Result>): Promise<Result> {
  const converter = new (await import('../conversion/index.ts')).Converter();
  try {
    return await work(converter);
  } finally {
    await converter.close();
  }
}

/** Edits as a server does, and leaves the note from which the next server to look makes an automatic version. */
async function withEditing<Result>(store: Store, converter: Converter, work: Work<Result>): Promise<Result> {
  const [{ Documents }, { History }, { Rooms }] = await Promise.all([
    import('../documents/documents.ts'),
    import('../history/history.ts'),
    import('../rooms/index.ts'),
  ]);
  const rooms = new Rooms({ store });
  const documents = new Documents({ store, converter, rooms });
  const { changes } = new History({ store, documents, converter, logger: rooms.context.logger });
  rooms.onCommit(({ name, authors }) => changes.note(name, authors));
  try {
    return await work(documents);
  } finally {
    await changes.close();
    await rooms.close();
  }
}

export async function withDocuments<Result>(
  location: Location,
  { token, writing = false }: { token?: string; writing?: boolean },
  work: Work<Result>,
): Promise<Result> {
  if (location.url !== undefined) {
    const { RemoteDocuments } = await import('./remote-documents.ts');
    return work(new RemoteDocuments(location.url, token));
  }
  const { Documents } = await import('../documents/documents.ts');
  const useStore = (store: Store): Promise<Result> =>
    withConverter((converter) =>
      writing ? withEditing(store, converter, work) : work(new Documents({ store, converter })),
    );
  return withStore(location, useStore, { create: writing });
}
