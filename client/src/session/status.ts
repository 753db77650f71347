import type { Role } from '@glyphsync/protocol/wire';

export type SaveState = 'loading' | 'saving' | 'saved' | 'offline' | 'error';

export type ProblemCode =
  // The session keeps trying.
  | 'unreachable'
  | 'websocket-blocked'
  | 'server-busy'
  | 'token-unavailable'
  // It has stopped saving.
  | 'unauthorized'
  | 'forbidden'
  | 'read-only'
  | 'too-large'
  | 'glyph-refused'
  | 'refused'
  | 'deleted'
  | 'replaced'
  | 'destroyed'
  // It cannot keep work on this device.
  | 'storage-full'
  | 'storage-newer'
  | 'storage-failed';

export interface Problem {
  readonly code: ProblemCode;
  /** A sentence fit to show. */
  readonly message: string;
}

export class SessionError extends Error implements Problem {
  override readonly name = 'SessionError';
  readonly code: ProblemCode;

  constructor(code: ProblemCode, message: string) {
    super(message);
    this.code = code;
  }
}

export interface SessionStatus {
  /** `saved` means that the server has committed every edit made here, and the bytes of every glyph added here. */
  readonly state: SaveState;
  /** Whether the content has arrived, from the server or from this device. Until then `doc` only looks empty. */
  readonly loaded: boolean;
  readonly editable: boolean;
  /** As the server last gave it. */
  readonly role: Role | undefined;
  /** The name in the token. */
  readonly user: string | undefined;
  /** Whether there is work that the server has not committed. */
  readonly pending: boolean;
  /** Whether all work done here is in this device's storage. */
  readonly safeOnDevice: boolean;
  /** Why the state is `offline` or `error`. */
  readonly problem: Problem | undefined;
  /** Why this device's storage cannot be used. Syncing goes on without it. */
  readonly storageProblem: Problem | undefined;
}

/** Whether the document that this copy belongs to no longer exists. */
export const isGone = (problem: Problem | undefined): boolean =>
  problem?.code === 'deleted' || problem?.code === 'replaced';

export const sameProblem = (a: Problem | undefined, b: Problem | undefined): boolean =>
  a?.code === b?.code && a?.message === b?.message;

export function sameStatus(a: SessionStatus, b: SessionStatus): boolean {
  return (Object.keys(a) as (keyof SessionStatus)[]).every((key) =>
    key === 'problem' || key === 'storageProblem' ? sameProblem(a[key], b[key]) : a[key] === b[key],
  );
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const problems = {
  unreachable: { code: 'unreachable', message: 'The server cannot be reached.' },
  blocked: {
    code: 'websocket-blocked',
    message: 'The server answers, but a proxy or firewall is blocking WebSocket connections, so nothing can sync.',
  },
  readOnly: {
    code: 'read-only',
    message: 'This copy has edits that cannot be saved, because your access is read-only.',
  },
  deleted: { code: 'deleted', message: 'This document was deleted. What you see is your own copy.' },
  replaced: {
    code: 'replaced',
    message: 'This document was deleted, and another now has its name. What you see is your own copy of the old one.',
  },
  destroyed: { code: 'destroyed', message: 'The session was destroyed.' },
} as const satisfies Record<string, Problem>;
