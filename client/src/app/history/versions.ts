import { replaceText } from '@glyphsync/protocol/document';
import type { AttributedText } from '@glyphsync/protocol/text';
import type { Session } from '../../session/index.ts';
import { jsonOf, RequestError, successful, withJson } from '../api.ts';
import type { VersionSource } from '../files/export.ts';
import { readExport } from '../files/read-export.ts';

export interface Version {
  readonly source: VersionSource;
  readonly time: number;
  /** Absent for an automatic version. */
  readonly title: string | undefined;
  readonly authors: readonly string[];
}

interface ServerVersion {
  readonly id: string | number;
  readonly kind: 'automatic' | 'named' | 'before-restore';
  readonly name?: string;
  readonly createdAt: string;
  readonly authors: readonly string[];
}

export async function serverVersions(session: Session): Promise<Version[]> {
  try {
    const { versions } = await jsonOf<{ versions: ServerVersion[] }>(session.request('/versions'));
    return versions.map(({ id, kind, name, createdAt, authors }) => ({
      source: String(id),
      time: Date.parse(createdAt),
      title: name ?? (kind === 'before-restore' ? 'Before a restore' : undefined),
      authors,
    }));
  } catch (error) {
    // The server has no document until somebody types in it.
    if (error instanceof RequestError && error.status === 404) return [];
    throw error;
  }
}

export async function deviceVersions(session: Session): Promise<Version[]> {
  const title = 'Before syncing, on this device';
  return (await session.localVersions()).map(({ time, text }) => ({ source: text, time, title, authors: [] }));
}

export async function textOf(session: Session, { source }: Version): Promise<AttributedText> {
  return typeof source === 'string' ? (await readExport(session, source)).text : source;
}

/** The server acts on its own copy, so that must first hold everything on the screen. */
async function whenSaved(session: Session): Promise<void> {
  if (session.status.state === 'offline') throw new Error('This needs the server, which cannot be reached.');
  await session.saved;
}

export async function nameVersion(session: Session, name: string): Promise<void> {
  await whenSaved(session);
  await successful(session.request('/versions', withJson('POST', { name })));
}

/** Whichever kind it restores, what it replaces is first kept as a version on the server. */
export async function restoreVersion(session: Session, { source }: Version): Promise<void> {
  if (typeof source === 'string') {
    await whenSaved(session);
    await successful(session.request(`/versions/${encodeURIComponent(source)}/restore`, { method: 'POST' }));
  } else {
    await nameVersion(session, 'Before a restore');
    replaceText(session.doc, source);
  }
}
