import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Has LibreOffice open files and save them through a filter such as `rtf` or `txt:Text (encoded):UTF8`. */
export function savedByLibreOffice(files, filter, extension = 'rtf') {
  const folder = mkdtempSync(join(tmpdir(), 'glyphsync-libreoffice-'));
  try {
    const paths = files.map((_, index) => join(folder, `${index}.${extension}`));
    files.forEach((bytes, index) => writeFileSync(paths[index], bytes));
    // With a profile of its own it does not hand the work to a LibreOffice that is already running.
    const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile')).href}`;
    const options = [profile, '--headless', '--convert-to', filter, '--outdir', join(folder, 'out')];
    execFileSync('soffice', [...options, ...paths], { stdio: 'pipe' });
    return files.map((_, index) => readFileSync(join(folder, 'out', `${index}.${filter.split(':')[0]}`)));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
