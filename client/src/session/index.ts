export { type BackgroundUploadOptions, uploadInBackground } from './background-upload.ts';
export type { TokenSource } from './endpoint.ts';
export type { GlyphImage, GlyphStore } from './glyph-store.ts';
export { type LocalDocumentInfo, LocalStore } from './local-store.ts';
export { type LocalVersion, Session, type SessionOptions } from './session.ts';
export { type Problem, type ProblemCode, type SaveState, SessionError, type SessionStatus } from './status.ts';
