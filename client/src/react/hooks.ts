import { useCallback, useEffect, useMemo, useRef, useState, useSyncExternalStore } from 'react';
import { Session, type SessionOptions, type SessionStatus } from '../session/index.ts';

interface Held {
  session?: Session;
  token: SessionOptions['token'];
}

/**
 * A session that lasts while the component is mounted and names the same document. It is opened in an effect, since
 * React may render and throw the result away, so there is none in the first render for a document, or on a server.
 */
export function useSession(options: SessionOptions): Session | undefined {
  const { name, local, token } = options;
  const [url, tokenKind] = [String(options.url), typeof token];
  const wanted = useMemo(() => ({ url, name, local, tokenKind }), [url, name, local, tokenKind]);
  const [opened, setOpened] = useState<{ wanted: object; session: Session }>();
  const current = useRef<Held>(undefined);

  useEffect(() => {
    // Each session has its own record, so that one that is closing never asks for the next document's token.
    const held: Held = (current.current = { token });
    const askLatest = () => (typeof held.token === 'function' ? held.token() : held.token!);
    const session = (held.session = new Session({ ...options, token: tokenKind === 'function' ? askLatest : token }));
    setOpened({ wanted, session });
    return () => {
      setOpened(undefined);
      // After the editor's own cleanup, which React may run later than this one.
      queueMicrotask(() => session.destroy());
    };
  }, [wanted]);

  useEffect(() => {
    const held = current.current!;
    if (typeof token === 'string' && token !== held.token) held.session?.setToken(token);
    held.token = token;
  }, [token]);

  return opened?.wanted === wanted ? opened.session : undefined;
}

const NOT_OPEN: SessionStatus = {
  state: 'loading',
  loaded: false,
  editable: false,
  role: undefined,
  user: undefined,
  pending: false,
  safeOnDevice: false,
  problem: undefined,
  storageProblem: undefined,
};

/** Renders again whenever the status changes. Without a session the state is `loading`. */
export function useSessionStatus(session: Session | undefined): SessionStatus {
  const subscribe = useCallback((changed: () => void) => session?.subscribe(changed) ?? (() => {}), [session]);
  return useSyncExternalStore(
    subscribe,
    () => session?.status ?? NOT_OPEN,
    () => NOT_OPEN,
  );
}
