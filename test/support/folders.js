import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A new, empty folder. `later` is handed the function that removes it: pass vitest's `onTestFinished`. */
export function temporaryFolder(later) {
  const folder = mkdtempSync(join(tmpdir(), 'glyphsync-'));
  later(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
