import { formatNamed, type FormatWarning, importText } from '@glyphsync/protocol/formats';
import type { AttributedText } from '@glyphsync/protocol/text';
import type { Session } from '../../session/index.ts';
import { successful, warningsOf } from '../api.ts';

/** The server's text of the document, or of a version. The session supplies the images, so they are left out. */
export async function readExport(
  session: Session,
  version?: string,
): Promise<{ text: AttributedText; warnings: FormatWarning[] }> {
  const query = new URLSearchParams({ format: 'json', images: 'false', ...(version && { version }) });
  const response = await successful(session.request(`/export?${query}`));
  const { text } = await importText(new Uint8Array(await response.arrayBuffer()), { format: formatNamed('json') });
  return { text, warnings: warningsOf(response) };
}
