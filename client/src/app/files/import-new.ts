import type { FormatWarning } from '@glyphsync/protocol/formats';
import { documentAddress } from '../address.ts';
import { documentPath, jsonOf, request, RequestError } from '../api.ts';
import { checkedName, uniqueName } from '../list/document-names.ts';
import { chooseFiles } from '../ui/controls.ts';
import { showWarnings } from './warnings.ts';

/** The server reads the file, so that a bundle comes back whole. It never replaces a document of the same name. */
export async function importAsNewDocument(): Promise<void> {
  const [file] = await chooseFiles();
  if (!file) return;

  async function createAs(name: string): Promise<void> {
    const path = `${documentPath(name)}/content?filename=${encodeURIComponent(file!.name)}`;
    const headers = { 'if-none-match': '*', 'content-type': 'application/octet-stream' };
    const { warnings } = await jsonOf<{ warnings: FormatWarning[] }>(
      request(path, { method: 'PUT', headers, body: file }),
    );
    await showWarnings('Imported, with warnings', warnings);
    location.assign(documentAddress(name));
  }

  const stem = checkedName(file.name.replace(/(?<=.)(\.rtfd)?\.\w+$/i, ''));
  await createAs(stem).catch((error: unknown) => {
    if (error instanceof RequestError && error.status === 412) return createAs(uniqueName(stem));
    throw error;
  });
}
