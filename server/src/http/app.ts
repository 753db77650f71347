import type { JsonSchemaToTsProvider } from '@fastify/type-provider-json-schema-to-ts';
import type { Role } from '@glyphsync/protocol/wire';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { Access, Credential } from '../access/index.ts';
import type { History } from '../history/history.ts';
import type { Store } from '../storage/store.ts';

import type { Rooms } from '../rooms/index.ts';
import type { Documents } from '../documents/documents.ts';
import type { Upload } from '../documents/uploads.ts';

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  JsonSchemaToTsProvider
>;

/** Those that came through an app's server, where `/` is the app's. */
export const attachedRequests = new WeakSet<RawRequestDefaultExpression>();

/** What the routes work with. */
export interface Services {
  readonly store: Store;
  readonly rooms: Rooms;
  readonly access: Access;
  readonly documents: Documents;
  readonly history: History;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The least role that may call the route, for the document in its path. A route without one is refused to all. */
    role?: Role | 'anyone';
    /** Set on routes that take a file, not JSON. */
    file?: { readonly maxBytes: number; readonly tooLarge: 'too-many-bytes' | 'over-limit' };
  }

  interface FastifyRequest {
    credential: Credential;
    /** Checks access again, and throws if it has ended. */
    readonly confirm: () => Promise<void>;
    /** The body of a route that takes a file. */
    file: Uint8Array;
    /** The same, for a route whose limit is so high that the body may be on disk. */
    upload: Upload;
  }
}
