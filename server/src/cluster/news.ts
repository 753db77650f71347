import type { PresenceEntry } from '@glyphsync/protocol/wire';

export interface CommitNews {
  readonly name: string;
  /** Absent for a deletion. */
  readonly seq?: number;
  readonly authors: readonly string[];
}

/** What one node tells the others about a document. Any of it may be lost: only the store is relied on. */
export type News =
  | { readonly type: 'row'; readonly generation: number; readonly seq: number; readonly update: Uint8Array }
  /** The store has more: a deletion, or a row too large to send. */
  | { readonly type: 'changed' }
  | { readonly type: 'blob'; readonly hash: string }
  | { readonly type: 'presence'; readonly entries: readonly PresenceEntry[] }
  /** Asks for everyone's presence; with `renew`, for clients to send theirs again. */
  | { readonly type: 'roll-call'; readonly renew: boolean }
  /** On the channel of no document: what a node has lately committed to any. */
  | { readonly type: 'commits'; readonly commits: readonly CommitNews[] }
  /** A client has reconnected here, so its old socket can go. */
  | { readonly type: 'resumed'; readonly key: string };

export interface Listener {
  /** `node` names the sender for as long as it stays connected. */
  hear(news: News, node: string): void;
  /** The listener is now subscribed. `again` means that it has been before, and may have missed news. */
  subscribed(again: boolean): void;
  /** That node, or every other one, can no longer be heard. */
  lost(node?: string): void;
}

/** Carries news between the nodes that have clients in a document. */
export interface Bus {
  readonly connected: boolean;
  subscribe(document: string, listener: Listener): void;
  unsubscribe(document: string): void;
  publish(document: string, news: News): void;
  close(): Promise<void>;
}
