import { expect, onTestFinished, test } from 'vitest';
import { ENGINES } from '../../support/desktop/desktop.js';
import { parse } from '../../support/notation.js';
import { startProxy } from '../../support/proxy.js';
import { showsText } from './places.js';
import { saveState, useEngines } from './site.js';

const site = useEngines();

test('people in three engines type in one line at once, and see each other', async () => {
  const name = await site.create('a◆b◆c');
  const people = await Promise.all(ENGINES.map((engine) => site.join(engine, name)));
  for (const [index, person] of people.entries())
    await person.press('ctrl+Home', ...Array(2 * index + 1).fill('Right'));
  await Promise.all(people.map((person) => person.type(person.engine)));

  const expected = 'aChromium◆bWebKit◆cFirefox';
  await people[0].expectStored().toBe(expected);
  for (const person of people) {
    await person.until(showsText, parse(expected).string);
    await person.until(() => document.querySelectorAll('.glyphsync-caret').length === 2);
  }
});

test.each(ENGINES)(
  '%s keeps offline work through a reload with no server, to the last key, and merges it',
  async (engine) => {
    const link = await startProxy(site.server.url);
    onTestFinished(() => link.close());
    const ada = await site.join(engine, await site.create('one'), link.url);
    await ada.until(() => navigator.serviceWorker.controller);
    await ada.evaluate(() => {
      const persist = navigator.storage?.persist?.bind(navigator.storage);
      if (persist) navigator.storage.persist = () => ((window.hasAsked = true), persist());
    });
    link.refuse();
    await saveState(ada, 'offline');
    await ada.press('ctrl+End');
    await ada.type(' :tea:');
    await ada.until(showsText, 'one \ufffc');
    // Firefox would put the question to the user, so there the page offers to explain it first.
    const offer = () => [
      window.hasAsked,
      [...document.querySelectorAll('button:not([hidden])')].some(({ textContent }) => textContent === 'Protect…'),
    ];
    if (engine === 'Firefox') expect(await ada.evaluate(offer)).toEqual([null, true]);

    // The last edit comes in the very turn in which the page goes, too late for any transaction.
    await ada.until(() => document.querySelector('[title$="saved on this device"]'));
    await ada.evaluate(() => {
      addEventListener('pagehide', () => {
        const event = new InputEvent('beforeinput', { inputType: 'insertText', data: '!', cancelable: true });
        document.querySelector('.editor').dispatchEvent(event);
      });
    });
    await ada.reload();
    await ada.until(showsText, 'one \ufffc!');
    await ada.until(() => document.querySelector('.editor img[alt*=tea]')?.naturalWidth > 0);

    await site.put(ada.name, 'zero¶one');
    link.restore();
    await ada.evaluate(() => dispatchEvent(new Event('online')));
    await ada.expectStored().toBe('zero¶one ◆!');
    await saveState(ada, 'saved');
  },
);
