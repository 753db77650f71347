// The real page in a browser of each engine, on a screen of its own.
import { exportText, formatNamed, importText } from '@glyphsync/protocol/formats';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { openDesktop } from '../../support/desktop/desktop.js';
import { parse, print } from '../../support/notation.js';
import { startServer } from '../../support/server.js';
import { withDisc } from '../editor/people.js';
import { characterBox, showsText } from './places.js';

export const saveState = (desktop, state) =>
  desktop.until(
    (wanted) => document.querySelector(`[data-save-state=${wanted}]`) && document.querySelector('.editor'),
    state,
  );

/** Registers the hooks of a suite. Each engine's browser is started when it is first asked for, and then kept. */
export function useEngines() {
  const desktops = new Map();
  let count = 0;
  const site = {
    async desktop(engine) {
      if (!desktops.has(engine)) desktops.set(engine, await openDesktop(engine));
      return desktops.get(engine);
    },

    /** Makes a document from a text, or from the notation, where `◆` is a real image. */
    async put(name, content) {
      const text = typeof content === 'string' ? withDisc(parse(content)) : content;
      const { bytes } = await exportText(text, formatNamed('json'));
      const response = await fetch(`${site.server.url}/api/docs/${name}/content?format=json`, {
        method: 'PUT',
        body: bytes,
      });
      if (!response.ok) throw new Error(await response.text());
      return name;
    },

    async text(name) {
      const response = await fetch(`${site.server.url}/api/docs/${name}/export?format=json`);
      return (await importText(new Uint8Array(await response.arrayBuffer()))).text;
    },

    async join(engine, name, url = site.server.url) {
      const desktop = await site.desktop(engine);
      await desktop.goto(`${url}/d/${name}`);
      await saveState(desktop, 'saved');
      await desktop.evaluate(() => document.fonts.ready.then(() => {}));
      const box = (offset) => desktop.evaluate(characterBox, offset);
      /** The point at a fraction of a character's width. */
      async function at(offset, fraction) {
        const { left, top, width, height } = await box(offset);
        return { x: left + width * fraction, y: top + height / 2 };
      }
      const expectStored = (read = print) => expect.poll(async () => read(await site.text(name)));
      /** Gives the open document other content, which is much quicker than opening another. */
      async function replace(content) {
        await saveState(desktop, 'saved');
        for (const step of ['-', content]) {
          await site.put(name, step);
          await desktop.until(showsText, parse(step).string);
        }
      }
      return { ...desktop, name, box, at, expectStored, replace };
    },

    create: (content) => site.put(`document-${++count}`, content),
    start: async (engine, content) => site.join(engine, await site.create(content)),
  };
  beforeAll(async () => (site.server = await startServer()) && undefined);
  afterEach(() => Promise.all([...desktops.values()].map((desktop) => desktop.throwPageErrors())));
  afterAll(() => Promise.all([...desktops.values(), site.server].map((each) => each.close())));
  return site;
}
