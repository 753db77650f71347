import type { TokenSource } from './endpoint.ts';
import { type LocalDocumentInfo, LocalStore } from './local-store.ts';
import { Session } from './session.ts';
import { isGone } from './status.ts';

const PARALLEL_DOCUMENTS = 4;
/** A tab that closes says nothing, so the documents it leaves behind are found by looking. */
const LOOK_EVERY = 3000;

export interface BackgroundUploadOptions {
  readonly url: string | URL;
  /** The token for a document. It is asked again when the last has expired. */
  readonly token?: (name: string) => ReturnType<Exclude<TokenSource, string>>;
}

/** Uploads pending work in every document on this device that no tab has open, until the result is called. */
export function uploadInBackground({ url, token }: BackgroundUploadOptions): () => void {
  const store = new LocalStore(url);
  const uploading = new Map<string, Session>();
  /** When each document had last changed as its upload ended. One that is still pending waits for its next change. */
  const tried = new Map<string, number>();
  let stopped = false;

  async function upload({ name, updatedAt }: LocalDocumentInfo): Promise<void> {
    const session = new Session({ url, name, local: store, token: token && (() => token(name)) });
    session.awareness.setLocalState(null);
    uploading.set(name, session);
    // The store records why it failed, for the list of documents to show.
    await session.saved.catch(() => {});
    session.destroy();
    uploading.delete(name);
    tried.set(name, updatedAt);
    if (!stopped) await look();
  }

  async function look(): Promise<void> {
    // Storage that cannot be read holds nothing to upload, and an open session reports the failure.
    const documents = await store.list().catch(() => []);
    const open = await store.openNames();
    for (const info of documents) {
      if (stopped || uploading.size >= PARALLEL_DOCUMENTS) return;
      const { name, pending, problem, updatedAt } = info;
      const isTaken = open.has(name) || uploading.has(name);
      if (pending && !isTaken && !isGone(problem) && tried.get(name) !== updatedAt) void upload(info);
    }
  }

  const timer = setInterval(() => void look(), LOOK_EVERY);
  void look();
  return () => {
    stopped = true;
    clearInterval(timer);
    for (const session of uploading.values()) session.destroy();
    store.close();
  };
}
