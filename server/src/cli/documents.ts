import type { Exported } from '@glyphsync/protocol/formats';
import type { Documents } from '../http/documents.ts';
import type { Converter } from '../workers/index.ts';
import type { Location } from './flags.ts';
import type { ImportResult } from './remote-documents.ts';
import { withStore } from './store.ts';

/** What `import` and `export` need, from a store or from a server. */
export interface DocumentAccess {
  export(...request: Parameters<Documents['export']>): Promise<Exported>;
  import(...request: Parameters<Documents['import']>): Promise<ImportResult>;
}

export async function withConverter<Result>(work: (converter: Converter) => Promise<Result>): Promise<Result> {
  const converter = new (await import('../workers/index.ts')).Converter();
  try {
    return await work(converter);
  } finally {
    await converter.close();
  }
}

export async function withDocuments<Result>(
  location: Location,
  { token, writing = false }: { token?: string; writing?: boolean },
  work: (documents: DocumentAccess) => Promise<Result>,
): Promise<Result> {
  if (location.url !== undefined) {
    const { RemoteDocuments } = await import('./remote-documents.ts');
    return work(new RemoteDocuments(location.url, token));
  }
  const { Documents } = await import('../http/documents.ts');
  return withConverter((converter) =>
    withStore(
      location,
      async (store) => {
        const rooms = writing ? new (await import('../sync/index.ts')).Rooms({ store }) : undefined;
        try {
          return await work(new Documents({ store, converter, rooms }));
        } finally {
          await rooms?.close();
        }
      },
      { create: writing },
    ),
  );
}
