// A browser of any engine, used as a person uses it. An uncaught error in its page fails the run.
import { setTimeout as sleep } from 'node:timers/promises';
import { temporaryFolder } from '../folders.js';
import { SCREEN, startDisplay } from './display.js';
import { DRIVERS } from './engines.js';

const DOUBLE_CLICK_MS = 600;

export const ENGINES = Object.keys(DRIVERS);

/** Runs in the page. Input comes through the screen, so the page has to say when it has arrived. */
function watchPage() {
  const seen = (window.desktop ??= { errors: [], keys: 0, buttons: 0, pointer: undefined });
  addEventListener('error', ({ message }) => seen.errors.push(message));
  addEventListener('unhandledrejection', ({ reason }) => seen.errors.push(String(reason?.stack ?? reason)));
  addEventListener('keyup', ({ key }) => /^(Shift|Control|Alt|AltGraph|Meta)$/.test(key) || seen.keys++, true);
  for (const type of ['mousedown', 'mouseup']) addEventListener(type, () => seen.buttons++, true);
  addEventListener('mousemove', ({ clientX, clientY }) => (seen.pointer = { x: clientX, y: clientY }), true);
  seen.until = async (isDone) => {
    const deadline = Date.now() + 20_000;
    while (!isDone()) {
      if (Date.now() > deadline) throw new Error(`The page waited in vain for ${isDone}`);
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
    // The editor hears of a moved caret a moment later.
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  };
}

export async function openDesktop(engine) {
  let removeHome;
  const display = await startDisplay(temporaryFolder((remove) => (removeHome = remove)));
  const driver = await DRIVERS[engine](display).catch(async (error) => {
    await display.close();
    throw error;
  });
  const { xdotool } = display;

  /** Arguments and the result travel as JSON. */
  async function evaluate(action, ...args) {
    const call = `(async () => (${action})(...${JSON.stringify(args)}))()`;
    const settled = `${call}.then((value) => ({ value }), (error) => ({ error: error + '\\n' + error.stack }))`;
    const { value, error } = JSON.parse(await driver.run(`${settled}.then(JSON.stringify)`));
    if (error) throw new Error(`${engine}: ${error}`);
    return value;
  }

  async function throwPageErrors() {
    const errors = await evaluate(() => window.desktop?.errors.splice(0) ?? []);
    if (errors.length > 0) throw new Error(`A page in ${engine} reported an error:\n${errors.join('\n\n')}`);
  }

  async function send(counter, count, ...command) {
    const before = await evaluate((name) => window.desktop[name], counter);
    await xdotool(...command);
    await evaluate((name, n) => window.desktop.until(() => window.desktop[name] >= n), counter, before + count);
  }

  /** Where the page's corner is on the screen. */
  let origin;
  async function takeScreen() {
    const found = await xdotool('search', '--sync', '--onlyvisible', '--class', driver.windowClass);
    const id = found.trim().split('\n').at(-1);
    await xdotool('windowmove', id, 0, 0, 'windowsize', id, SCREEN.width, SCREEN.height, 'windowfocus', '--sync', id);
    await evaluate((width) => window.desktop.until(() => Math.abs(innerWidth - width) < 30), SCREEN.width);
    await xdotool('mousemove', 299, 400, 'mousemove', 300, 400);
    await evaluate(() => window.desktop.until(() => window.desktop.pointer));
    const { x, y } = await evaluate(() => window.desktop.pointer);
    origin = { x: 300 - x, y: 400 - y };
  }
  const moveTo = ({ x, y }) => ['mousemove', Math.round(origin.x + x), Math.round(origin.y + y)];

  let last = { x: -Infinity, y: 0, time: 0 };
  const desktop = {
    engine,
    display,
    evaluate,
    throwPageErrors,
    async goto(url) {
      await throwPageErrors();
      await driver.goto(url);
      await evaluate(watchPage);
      if (!origin) await takeScreen();
    },
    /** By the page itself, since drivers give up on a reload that the server does not answer. */
    async reload() {
      await throwPageErrors();
      await evaluate(() => void setTimeout(() => location.reload()));
      const isNew = () => evaluate(() => !window.desktop && document.readyState === 'complete').catch(() => false);
      while (!(await isNew())) await sleep(50);
      await evaluate(watchPage);
    },
    /** Waits until a function gives something true in the page. */
    until: (isDone, ...args) => evaluate(`(...args) => window.desktop.until(() => (${isDone})(...args))`, ...args),
    /** Keys have X's names, such as `ctrl+BackSpace`. */
    async press(...keys) {
      for (const key of keys) await send('keys', 1, 'key', '--delay', 0, key);
    },
    type: (text) => send('keys', text.length, 'type', '--delay', 15, '--', text),
    async click(point, { count = 1, holding } = {}) {
      // Otherwise the system would count this click and the last as a double one.
      if (Math.hypot(point.x - last.x, point.y - last.y) < 10) await sleep(last.time + DOUBLE_CLICK_MS - Date.now());
      const clicks = ['click', '--repeat', count, '--delay', 20, 1];
      const held = holding ? ['keydown', holding, ...clicks, 'keyup', holding] : clicks;
      await send('buttons', 2 * count, ...moveTo(point), ...held);
      last = { ...point, time: Date.now() };
    },
    async drag(from, to) {
      await send('buttons', 1, ...moveTo(from), 'mousedown', 1);
      for (const part of [0.3, 0.6, 1]) {
        const point = { x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part };
        await xdotool(...moveTo(point));
        await desktop.until(
          (x, y) => Math.hypot(window.desktop.pointer.x - x, window.desktop.pointer.y - y) < 2,
          point.x,
          point.y,
        );
      }
      await send('buttons', 1, 'mouseup', 1);
    },
    /** What the screen shows now: a function from a point of the page to `[red, green, blue]`. */
    capture() {
      const screen = display.capture();
      return (x, y) => screen(origin.x + x, origin.y + y);
    },
    async close() {
      await driver.close();
      await display.close();
      removeHome();
    },
  };
  return desktop;
}
