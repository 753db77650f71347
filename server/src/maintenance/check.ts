import { hashGlyph } from '@glyphsync/protocol/glyph';
import type { Store } from '../storage/index.ts';
import { openDatabase } from '../storage/open.ts';
import { doesNotOpen, type Finding, openState, versionState } from './open.ts';
import type { Progress } from './progress.ts';
import { allDocuments, allImageOwners } from './walk.ts';

export interface CheckReport {
  documents: number;
  versions: number;
  images: number;
  /** Damage. */
  readonly problems: Finding[];
  /** Glyphs without their image, which a client that is offline may still bring. */
  readonly warnings: Finding[];
}

async function checkDocument(store: Store, document: string, report: CheckReport): Promise<void> {
  try {
    const stored = await store.documents.load(document);
    // Deleted since it was listed.
    if (!stored) return;
    const { glyphs } = openState(stored);
    for (const hash of await store.blobs.missing(document, [...glyphs.keys()])) {
      report.warnings.push({
        document,
        message: `"${document}" shows the image ${hash}, which has not been uploaded.`,
      });
    }
  } catch (error) {
    report.problems.push(doesNotOpen(document, error));
  }
  report.documents++;
}

async function checkVersions(store: Store, document: string, report: CheckReport): Promise<void> {
  for (const { id } of await store.versions.list(document)) {
    try {
      const version = await store.versions.get(document, id);
      if (!version) continue;
      openState(versionState(version));
    } catch (error) {
      report.problems.push(doesNotOpen(document, error, id));
    }
    report.versions++;
  }
}

/** What is wrong with an image, if anything. */
async function faultOfImage(store: Store, document: string, hash: string): Promise<string | undefined> {
  try {
    const blob = await store.blobs.get(document, hash);
    return !blob || hashGlyph(blob.bytes) === hash ? undefined : 'does not match its hash';
  } catch (error) {
    return `cannot be read (${(error as Error).message})`;
  }
}

async function checkImages(store: Store, report: CheckReport, progress: Progress): Promise<void> {
  const faults = new Map<string, string | undefined>();
  for await (const document of allImageOwners(store)) {
    for (const { hash } of await store.blobs.list(document)) {
      if (!faults.has(hash)) faults.set(hash, await faultOfImage(store, document, hash));
      const fault = faults.get(hash);
      if (fault) report.problems.push({ document, message: `The image ${hash} of "${document}" ${fault}.` });
      progress(faults.size, undefined, 'image');
    }
  }
  report.images = faults.size;
}

/** Opens every document and version and hashes every image. One that is damaged does not hide the others. */
export async function checkStore(store: Store, progress: Progress): Promise<CheckReport> {
  const report: CheckReport = { documents: 0, versions: 0, images: 0, problems: [], warnings: [] };
  for await (const { name } of allDocuments(store, progress)) {
    await checkDocument(store, name, report);
    await checkVersions(store, name, report);
  }
  await checkImages(store, report, progress);
  return report;
}

/** SQLite's own check. A damaged index can hide rows, and then everything that `checkStore` is shown looks sound. */
export async function checkDatabaseFile(data: string): Promise<void> {
  const database = await openDatabase({ data }, { shared: true });
  const rows = await database
    .rows<{ integrity_check: string }>('PRAGMA integrity_check(1)')
    .catch((error: Error) => [{ integrity_check: error.message }])
    .finally(() => database.close());
  const verdict = rows[0]!.integrity_check.split('\n').at(-1);
  if (verdict !== 'ok') throw new Error(`The database file in ${data} is damaged (${verdict}). Restore a backup.`);
}
