// Real Chromium for tests and benchmarks. An uncaught error or a policy violation in any page fails the run.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { chromium } from 'playwright-core';
import { findChromium } from '../../scripts/requirements.js';

const DISABLED_FEATURES = [
  // Each new context would start a renderer for the address bar, which costs as much as the page under test.
  'WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup',
  // Chromium reads only the last such flag, so Playwright's own choices are repeated.
  'AvoidUnnecessaryBeforeUnloadCheckSync,AvoidCorsURLLoaderRestartOnRedirect,DestroyProfileOnBrowserClose,PaintHolding',
  'HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,ThirdPartyStoragePartitioning,SuppressFullscreenFromUnfocusedView',
  'AimEnabled,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch',
];

export function launchOptions() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('No Chromium or Chrome was found on PATH. Set CHROMIUM_PATH to one.');
  return {
    executablePath,
    args: ['--disable-gpu', '--disable-quic', `--disable-features=${DISABLED_FEATURES.join()}`],
  };
}

const CONTEXT_DEFAULTS = { viewport: { width: 1100, height: 760 }, locale: 'en-US', reducedMotion: 'reduce' };

function watchForErrors(context, errors) {
  context.on('weberror', (event) => errors.push(event.error().stack || event.error().message));
  context.on('console', (message) => {
    if (message.type() === 'error' && message.text().includes('Content Security Policy')) errors.push(message.text());
  });
}

function throwIfAny(errors) {
  if (errors.length > 0) throw new Error(`A page reported an error:\n${errors.splice(0).join('\n\n')}`);
}

async function openIn(context, url) {
  const page = await context.newPage();
  if (url) await page.goto(url);
  return page;
}

/**
 * Launch one for each test file, call `closePages` after each test and `close` at the end. Both throw if a page had an
 * error; a test that expects one takes it out of `errors`.
 */
export async function launchBrowser(...flags) {
  const options = launchOptions();
  const browser = await chromium.launch({ ...options, args: [...options.args, ...flags] });
  const errors = [];

  /** One person's device, with storage of its own. Takes Playwright's context options. */
  async function newContext(options) {
    const context = await browser.newContext({ ...CONTEXT_DEFAULTS, ...options });
    watchForErrors(context, errors);
    return context;
  }

  return {
    errors,
    newContext,
    /** A page on a device of its own. `page.context().newPage()` gives a second tab on the same one. */
    open: async (url, options) => openIn(await newContext(options), url),
    async closePages(kept) {
      const others = browser.contexts().filter((context) => context !== kept?.context());
      await Promise.all(others.map((context) => context.close()));
      throwIfAny(errors);
    },
    async close() {
      await browser.close();
      throwIfAny(errors);
    },
  };
}

/** A browser whose storage lives in `folder`, so that a test can quit it and come back. */
export async function launchProfile(folder, options) {
  const context = await chromium.launchPersistentContext(folder, {
    ...launchOptions(),
    ...CONTEXT_DEFAULTS,
    ...options,
  });
  const errors = [];
  watchForErrors(context, errors);
  return {
    errors,
    context,
    open: (url) => openIn(context, url),
    async close() {
      await context.close();
      throwIfAny(errors);
    },
  };
}

const MEDIA_TYPES = { js: 'text/javascript', css: 'text/css', wasm: 'application/wasm', png: 'image/png' };

/**
 * Bundles the module at the path `entry` and serves it on loopback, in a page that holds `body`, at every address that
 * is not one of its files. `mode: 'development'` keeps Lexical's full error messages; benchmarks want `production`.
 */
export async function serveTestPage(entry, { body = '<div id="root"></div>', mode = 'development' } = {}) {
  const { build } = await import('vite');
  const { output } = await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    mode,
    // Vite would take both from NODE_ENV, which the test runner sets.
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    resolve: { conditions: ['module', 'browser', mode] },
    build: {
      write: false,
      minify: mode === 'production',
      cssCodeSplit: false,
      reportCompressedSize: false,
      rolldownOptions: { input: entry },
    },
  });
  const files = new Map(output.map((file) => [`/${file.fileName}`, file.code ?? file.source]));
  const html = [
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>Test page</title><link rel="icon" href="data:,">',
    ...[...files.keys()]
      .filter((path) => path.endsWith('.css'))
      .map((path) => `<link rel="stylesheet" href="${path}">`),
    `<script type="module" src="/${output.find((file) => file.isEntry).fileName}"></script>`,
    `<body>${body}</body></html>`,
  ].join('');

  const server = createServer(({ url }, response) => {
    const type = files.has(url) ? (MEDIA_TYPES[url.split('.').at(-1)] ?? 'application/octet-stream') : 'text/html';
    response.writeHead(200, { 'content-type': type }).end(files.get(url) ?? html);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    async close() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}

/** The colours, as `[red, green, blue]`, that the screen shows at fractions `[x, y]` of an element's box. */
export async function pixelsOf(locator, points) {
  const screenshot = await locator.screenshot();
  return locator.evaluate(
    async (_, [bytes, wanted]) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d');
      canvas.drawImage(image, 0, 0);
      const at = (fraction, length) => Math.round(fraction * (length - 1));
      return wanted.map(([x, y]) =>
        Array.from(canvas.getImageData(at(x, image.width), at(y, image.height), 1, 1).data).slice(0, 3),
      );
    },
    [[...screenshot], points],
  );
}

/** Drops a file on the middle of an element, as a drag from the desktop does. */
export async function dropFile(locator, path) {
  await locator.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await locator.boundingBox();
  const devtools = await locator.page().context().newCDPSession(locator.page());
  const drag = { x: x + width / 2, y: y + height / 2, data: { items: [], files: [path], dragOperationsMask: 1 } };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await devtools.send('Input.dispatchDragEvent', { type, ...drag });
  await devtools.detach();
}
