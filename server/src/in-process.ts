// What the app that runs the server can do to documents directly. It needs no token.
import { buffer } from 'node:stream/consumers';
import { type Exported, type FormatWarning, importText } from '@glyphsync/protocol/formats';
import type { AttributedText } from '@glyphsync/protocol/text';
import type { TextEdit } from './conversion/text-edit.ts';
import { checkName, type Documents } from './documents/documents.ts';
import { ApiError } from './errors.ts';
import type { ChangeFeed, DocumentChange } from './history/change-feed.ts';
import { asRefusal } from './http/errors.ts';

/** As the HTTP API's `PATCH`, `PUT` and `POST`. Without `format` the content decides. */
export type DocumentEdit =
  | { readonly edits: readonly TextEdit[] }
  | { readonly replace: string | Uint8Array; readonly format?: string; readonly base?: string }
  | { readonly append: string | Uint8Array; readonly format?: string };

/** Each rejects with an error whose `code` is the HTTP API's. */
export interface InProcess {
  /** The committed text. Its glyphs have their records, but not their images. */
  read(document: string): Promise<AttributedText>;
  export(document: string, options?: { format?: string; version?: string }): Promise<Exported & { etag: string }>;
  /** Resolves after the commit. `author` is the name that history, webhooks and `onChange` give. */
  edit(
    document: string,
    edit: DocumentEdit,
    options?: { author?: string },
  ): Promise<{ changed: boolean; etag: string; warnings: readonly FormatWarning[] }>;
  /** Calls `listener` after each commit or deletion, on any node, until the result is called. */
  onChange(listener: (change: DocumentChange) => unknown): () => void;
}

export function inProcess(documents: Documents, feed: ChangeFeed, checkOpen: () => void): InProcess {
  async function on<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    checkOpen();
    checkName(name);
    return work().catch((error: unknown) => Promise.reject(asRefusal(error) ?? error));
  }

  function apply(name: string, edit: DocumentEdit, author: string | undefined): ReturnType<Documents['edit']> {
    const { edits, replace, append, format, base } = Object(edit) as Record<string, never>;
    const content: unknown = replace ?? append;
    const isFile = typeof content === 'string' || content instanceof Uint8Array;
    if ([edits, replace, append].filter((given) => given !== undefined).length !== 1 || !(edits || isFile)) {
      throw new ApiError(
        'bad-request',
        'Give exactly one of "edits", or "replace" or "append" with a string or bytes.',
      );
    }
    if (!isFile) return documents.patch(name, edits, { author });
    const [bytes, charset] = typeof content === 'string' ? [Buffer.from(content), 'utf-8'] : [content, undefined];
    return documents.import(name, bytes, {
      mode: append === undefined ? 'replace' : 'append',
      format,
      charset,
      base,
      author,
    });
  }

  return {
    read: (name) =>
      on(name, async () => {
        const { content } = await documents.export(name, { format: 'json', images: false });
        return (await importText(content as Uint8Array, { format: 'json' })).text;
      }),
    export: (name, { format = 'json', version } = {}) =>
      on(name, async () => {
        const { content, ...rest } = await documents.export(name, { format, version, mayBeBase: true });
        return { bytes: content instanceof Uint8Array ? content : await buffer(content), ...rest };
      }),
    edit: (name, edit, { author } = {}) =>
      on(name, async () => {
        const { changed, etag, warnings } = await apply(name, edit, author);
        return { changed, etag, warnings };
      }),
    onChange(listener) {
      checkOpen();
      return feed.listen(listener);
    },
  };
}
