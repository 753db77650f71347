import { expect, test } from 'vitest';
import { useEditors } from './people.js';

const world = useEditors();

test("someone else's edits move neither my caret nor my page", async () => {
  const lines = Array.from({ length: 120 }, (_, index) => `line ${String(index).padStart(3, '0')}`);
  const [ada, bo] = await world.together(lines.join('¶'));
  await ada.select(4);
  const watched = ada.page.getByText('line 080');
  await watched.evaluate((element) => element.scrollIntoView({ block: 'center' }));
  const { y } = await watched.boundingBox();

  await bo.select(4);
  await bo.type('s');
  await bo.select(0);
  await bo.type('new');
  await bo.press('Enter', 'Enter');
  await expect.poll(ada.stored).toMatch(/^new¶¶lines 000/);
  await expect.poll(ada.offsets).toEqual([9, 9]);
  expect(Math.abs((await watched.boundingBox()).y - y)).toBeLessThan(1);
  await ada.type('!');
  await expect.poll(bo.stored).toMatch(/^new¶¶line!s 000/);
});

test('when my paragraph is deleted, what I type next brings it back', async () => {
  const [ada, bo] = await world.together('one¶- two¶three');
  await ada.select(6);
  await bo.select(3, 7);
  await bo.press('Backspace');
  await ada.expectText('one¶three');
  await ada.type('!');
  await bo.expectText('one¶- !¶three');
});

test('an edit from elsewhere leaves the focus in the field that has it', async () => {
  const [ada, bo] = await world.together('one');
  await ada.select(1);
  await ada.page.locator('#other').click();
  await bo.select(0);
  await bo.type('x');
  await ada.expectText('xone');
  await ada.type('typed');
  expect(await ada.page.locator('#other').inputValue()).toBe('typed');
});

test('a named caret stands where its person is, beside text, glyphs and on an empty line', async () => {
  const name = await world.create('◆◆ word¶¶end');
  const [ada, bo] = await Promise.all([
    world.join(name),
    world.join(name, { who: { name: '<b>Bo</b>', color: 'url(x)' } }),
  ]);
  const caret = ada.page.locator('.glyphsync-caret');
  const offsetFrom = async (locator, edge) => {
    const [own, other] = [await caret.boundingBox(), await locator.boundingBox()];
    return (
      own &&
      Math.max(
        Math.abs(own.x + 1 - other.x - edge * other.width),
        Math.abs(own.y + own.height / 2 - other.y - other.height / 2) / 3,
      )
    );
  };
  for (const [position, locator, edge] of [
    [1, ada.editor.locator('.glyphsync-glyph').first(), 1],
    [7, ada.editor.getByText('word'), 1],
    [8, ada.editor.locator('p').nth(1), 0],
  ]) {
    await bo.select(position);
    await caret.waitFor();
    await expect.poll(async () => (await offsetFrom(locator, edge)) ?? Infinity).toBeLessThan(2);
  }
  expect(await caret.textContent()).toBe('<b>Bo</b>');

  await bo.select(9, 12);
  const [selection, word] = [ada.page.locator('.glyphsync-selection'), await ada.editor.getByText('end').boundingBox()];
  await expect.poll(async () => (await selection.boundingBox())?.width).toBeCloseTo(word.width, 0);

  await bo.page.evaluate(() =>
    window.session.awareness.setLocalState({ focusPos: { item: 'nonsense' }, anchorPos: 5 }),
  );
  await expect.poll(() => caret.count()).toBe(0);
});

test('mounting and unmounting 100 times leaves no listener, timer or element behind', async () => {
  const [ada, bo] = await world.together('# one ◆¶|a1| cell¶` code');
  await bo.select(1);
  await ada.page.evaluate(() => window.editor.dispose());
  const devtools = await ada.page.context().newCDPSession(ada.page);
  const cycle = (times) =>
    ada.page.evaluate(async (count) => {
      const { session } = window;
      for (let index = 0; index < count; index++) {
        const editor = window.mount(session);
        await new Promise(requestAnimationFrame);
        editor.dispose();
        (window.disposed ??= []).push(new WeakRef(editor));
      }
      const observers = (source) => [...source._observers.values()].reduce((sum, set) => sum + set.size, 0);
      return [observers(session.doc), observers(session.awareness), session.doc.getText('text')._eH.l.length];
    }, times);
  async function counters() {
    await devtools.send('HeapProfiler.collectGarbage');
    const { nodes, jsEventListeners } = await devtools.send('Memory.getDOMCounters');
    return { nodes, jsEventListeners };
  }
  const observers = await cycle(2);
  const before = await counters();
  expect(await cycle(100)).toEqual(observers);
  await expect.poll(async () => (await counters()).jsEventListeners).toBeLessThanOrEqual(before.jsEventListeners);
  await expect.poll(async () => (await counters()).nodes).toBeLessThan(before.nodes + 100);
  // A timer that still ran would keep its editor alive. Lexical itself remembers the last one.
  const alive = () =>
    counters().then(() => ada.page.evaluate(() => window.disposed.filter((editor) => editor.deref()).length));
  await expect.poll(alive).toBeLessThanOrEqual(1);
  expect(await ada.page.locator('.glyphsync-carets').count()).toBe(0);
});
