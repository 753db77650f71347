import { type BlobLink, type Store, type StoredState, storedUpdates } from '../storage/index.ts';
import { doesNotOpen, type Finding, openState, versionState } from './open.ts';
import type { Progress } from './progress.ts';
import { allImageOwners } from './walk.ts';

export interface CollectOptions {
  /** Images uploaded since are kept. */
  readonly putBefore: number;
  readonly dryRun?: boolean;
  readonly progress: Progress;
}

/** An image counts once for each document that has it. Its bytes are freed when the last one lets go. */
export interface CollectReport {
  readonly removed: { readonly document: string; readonly hash: string; readonly byteLength: number }[];
  kept: number;
  readonly problems: Finding[];
}

/**
 * The links whose hash occurs nowhere in the state. Searching its bytes, instead of reading the text, also finds a
 * record that outlives its last use, a stock Lexical glyph node, and whatever a later client invents.
 */
function unmentioned(links: readonly BlobLink[], state: StoredState): BlobLink[] {
  const bytes = Buffer.concat(storedUpdates(state));
  const absent = links.filter(({ hash }) => !bytes.includes(hash));
  // Silence proves nothing in a damaged state, so this throws for one.
  if (absent.length > 0) openState(state);
  return absent;
}

async function findUnused(
  store: Store,
  document: string,
  links: BlobLink[],
): Promise<{ unused: BlobLink[]; seq: number }> {
  const stored = links.length > 0 ? await store.documents.load(document) : undefined;
  let unused = stored ? unmentioned(links, stored) : links;
  for (const { id } of unused.length > 0 ? await store.versions.list(document) : []) {
    const version = await store.versions.get(document, id);
    if (version) unused = unmentioned(unused, versionState(version));
    if (unused.length === 0) break;
  }
  return { unused, seq: stored?.seq ?? 0 };
}

/** Safe beside servers and other collections: the store refuses a removal if the document has changed since it was read. */
export async function collectImages(store: Store, options: CollectOptions): Promise<CollectReport> {
  const { putBefore, dryRun, progress } = options;
  const report: CollectReport = { removed: [], kept: 0, problems: [] };
  for await (const document of allImageOwners(store, progress)) {
    const links = await store.blobs.list(document);
    report.kept += links.length;
    const old = links.filter(({ putAt }) => putAt <= putBefore);
    const { unused, seq } = await findUnused(store, document, old).catch((error: unknown) => {
      report.problems.push(doesNotOpen(document, error));
      return { unused: [], seq: 0 };
    });
    for (const { hash, byteLength } of unused) {
      if (!dryRun && !(await store.blobs.unlink(document, hash, { putBefore, seq }))) continue;
      report.removed.push({ document, hash, byteLength });
      report.kept--;
    }
  }
  return report;
}
