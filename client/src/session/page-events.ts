import type { Connection } from './connection.ts';

function withSessionStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    // A browser may refuse storage to a page. The old caret then goes when its socket does.
    return undefined;
  }
}

/**
 * Ties a connection to the life of the page, if there is one, until `signal` aborts. `isAtRisk` says whether leaving
 * would lose work.
 */
export function followPage(connection: Connection, key: string, isAtRisk: () => boolean, signal: AbortSignal): void {
  if (typeof window === 'undefined') return;
  // A reload takes over the socket that it left behind. The key is stored only between two pages, because duplicating
  // a tab copies sessionStorage.
  const takeResumeKey = (): void =>
    withSessionStorage((storage) => {
      connection.resumeKey = storage.getItem(key) ?? connection.resumeKey;
      storage.removeItem(key);
    });
  const restart = (): void => {
    if (!connection.stopped) connection.start();
  };
  const on = <Type extends keyof WindowEventMap>(type: Type, listener: (event: WindowEventMap[Type]) => void): void =>
    window.addEventListener(type, listener, { signal });

  takeResumeKey();
  on('pagehide', () => {
    withSessionStorage((storage) => storage.setItem(key, connection.resumeKey));
    connection.suspend();
  });
  on('pageshow', ({ persisted }) => {
    if (!persisted) return;
    takeResumeKey();
    restart();
  });
  // Either way the old socket is suspect. "Offline" is only a hint: a server on this machine is still there.
  on('online', restart);
  on('offline', restart);
  on('focus', () => {
    if (connection.problem) restart();
  });
  on('beforeunload', (event) => {
    if (isAtRisk()) event.preventDefault();
  });
}
