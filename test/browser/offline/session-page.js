// The session with no editor, for tests and benchmarks to drive.
import * as documents from '@glyphsync/protocol/document';
import * as sessions from '../../../client/dist/session/index.js';
import { hundredSessions } from '../../session/hundred-sessions.js';

Object.assign(window, documents, sessions, { hundredSessions });
