// Keeps the page and all of its files, so that it opens with no server. Documents and images are the session's
// business: they live in IndexedDB, which a new release leaves alone.

/** Written in by the build. */
declare const RELEASE: { readonly id: string; readonly files: readonly string[] };

const worker = self as unknown as ServiceWorkerGlobalScope;
/** The server's path, with its closing slash. */
const ROOT = new URL('.', worker.location.href).pathname;
const CACHE_PREFIX = `glyphsync${ROOT.slice(0, -1)}-app-`;
const CACHE = CACHE_PREFIX + RELEASE.id;
/** The page names its files relative to itself, so each depth has a copy. On an app's server the root is the app's. */
const PAGES = worker.location.search === '?attached' ? [`${ROOT}d/`] : [`${ROOT}d/`, ROOT];
/** How long a server that neither answers nor refuses may keep the page from opening. */
const PAGE_WAIT = 2000;

/** All or nothing: if one file fails, the release that is installed stays. */
async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  try {
    await cache.addAll([...PAGES.map((path) => new Request(path, { cache: 'no-cache' })), ...RELEASE.files]);
  } catch (error) {
    if ((await cache.keys()).length === 0) await caches.delete(CACHE);
    throw error;
  }
  await worker.skipWaiting();
}

/** The release before this one stays, because tabs that still run it load some of its files on demand. */
async function activate(): Promise<void> {
  const others = (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX) && name !== CACHE);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** The server's page if it comes in time, so that a new release is used at the first reload. */
async function page(request: Request, copy: string): Promise<Response> {
  const fetched = fetch(request);
  // Looked up meanwhile, so that failing to reach the server costs no more than reaching it.
  const cached = caches.match(copy, { cacheName: CACHE, ignoreVary: true }).catch(() => undefined);
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PAGE_WAIT));
  const response = await Promise.race([fetched, late]).catch(() => undefined);
  if (response && response.status < 500) return response;
  return (await cached) ?? fetched;
}

async function file(request: Request): Promise<Response> {
  const current = await caches.match(request, { cacheName: CACHE, ignoreVary: true });
  return current ?? (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener('install', (event) => event.waitUntil(install()));
worker.addEventListener('activate', (event) => event.waitUntil(activate()));
worker.addEventListener('fetch', (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  if (request.method !== 'GET' || origin !== worker.location.origin) return;
  const folder = pathname.replace(/[^/]*$/, '');
  if (request.mode === 'navigate' && PAGES.includes(folder) && (folder !== ROOT || pathname === ROOT))
    event.respondWith(page(request, folder));
  else if (folder === `${ROOT}assets/`) event.respondWith(file(request));
});
