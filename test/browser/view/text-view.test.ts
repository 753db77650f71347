import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { launchBrowser, pixelsOf, serveTestPage } from '../../support/browser.js';

let browser, site, page;

beforeAll(async () => {
  [browser, site] = await Promise.all([
    launchBrowser(),
    serveTestPage(fileURLToPath(new URL('page.js', import.meta.url))),
  ]);
  page = await browser.open();
});
beforeEach(async () => {
  await page.goto(site.url);
  await page.waitForFunction(() => window.kit);
});
afterAll(() => Promise.all([browser.close(), site.close()]));

/** Runs a function in the page, with the kit of `page.js`. */
const run = async (script, argument) => (await page.evaluateHandle('kit')).evaluate(script, argument);
const shown = () => page.evaluate(() => view.element.innerText.replaceAll('\n\n', '¶'));
const cssOf = (text, property) =>
  page
    .getByText(text, { exact: true })
    .evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property);
const boxOf = (text) => page.getByText(text, { exact: true }).boundingBox();

describe('drawing', () => {
  test('every character attribute', async () => {
    const cases = [
      [{ bold: true }, 'font-weight', '700'],
      [{ italic: true }, 'font-style', 'italic'],
      [{ underline: true }, 'text-decoration-line', 'underline'],
      [{ strikethrough: true }, 'text-decoration-line', 'line-through'],
      [{ code: true }, 'font-family', 'ui-monospace, Menlo, Consolas, monospace'],
      [{ color: 'red', link: '/a' }, 'color', 'rgb(255, 0, 0)'],
      [{ backgroundColor: '#ff0' }, 'background-color', 'rgb(255, 255, 0)'],
      [
        { underline: true, underlineColor: 'blue', strikethrough: true, strikethroughColor: 'red' },
        'text-decoration-color',
        'rgb(0, 0, 255)',
      ],
      [{ strikethrough: true, strikethroughColor: 'red' }, 'text-decoration-color', 'rgb(255, 0, 0)'],
      [{ fontFamily: 'Gill Sans' }, 'font-family', '"Gill Sans"'],
      [{ fontSize: 30 }, 'font-size', '40px'],
      [{ kern: 3 }, 'letter-spacing', '4px'],
      [{ baselineOffset: 6 }, 'vertical-align', '8px'],
      [{ script: 'super' }, 'vertical-align', 'super'],
      [{ script: 'sub' }, 'vertical-align', 'sub'],
    ];
    await run(
      ({ show, attributed, s }, rows) => show(attributed(rows.map(([style], at) => [s(style)(`w${at}`), ' ']))),
      cases,
    );
    for (const [at, [, property, value]] of cases.entries()) expect(await cssOf(`w${at}`, property)).toBe(value);
  });

  test('every paragraph attribute', async () => {
    const cases = [
      [{ align: 'center' }, 'text-align', 'center'],
      [{ direction: 'rtl' }, 'direction', 'rtl'],
      [{ indent: 2 }, 'margin-left', '80px'],
      [{ lineSpacing: 6 }, 'line-height', '38px'],
      [{ paragraphSpacing: 30 }, 'margin-bottom', '40px'],
      [{ firstLineIndent: 12 }, 'text-indent', '16px'],
    ];
    await run(
      ({ show, attributed, s }, rows) => show(attributed.paragraphs(rows.map(([style], at) => s(style)(`p${at}`)))),
      cases,
    );
    for (const [at, [, property, value]] of cases.entries()) expect(await cssOf(`p${at}`, property)).toBe(value);
  });

  test('blocks, as a screen reader meets them', async () => {
    await run(({ show, attributed, s }) => {
      const cell = (row, column) => s({ block: 'cell', cell: { table: 't', row, column } })`${row}${column}`;
      show(
        attributed.paragraphs(
          s({ block: 'h2' })`Title`,
          s({ link: '/a' })`one ${s({ bold: true })`link`}`,
          s({ block: 'number', start: 3 })`three`,
          s({ block: 'check', indent: 1, checked: true })`packed`,
          s({ block: 'number' })`four`,
          s({ quote: 2 })`quoted`,
          s({ block: 'rule' })``,
          s({ block: 'code', language: 'js' })`if (a)\n\n  b();`,
          [cell(1, 'a'), cell(1, 'b'), cell(2, 'b')],
        ),
      );
    });
    expect(await page.getByRole('heading', { level: 2 }).innerText()).toBe('Title');
    expect(await page.getByRole('link', { name: 'one link' }).getAttribute('href')).toBe('/a');
    expect(await page.locator('ol > li').evaluateAll((items) => items.map(({ value }) => value))).toEqual([3, 4]);
    expect(await page.locator('ol ul').getByRole('checkbox').isChecked()).toBe(true);
    expect(await page.locator('blockquote blockquote').innerText()).toBe('quoted');
    expect(await page.getByRole('separator').count()).toBe(1);
    expect(await page.locator('pre[data-language=js] > *').allTextContents()).toEqual(['if (a)', '', '  b();']);
    expect(await page.getByRole('cell').allTextContents()).toEqual(['1a', '1b', '', '2b']);
  });

  test('markup, script links and hostile styles stay inert', async () => {
    await run(({ show, s }) =>
      show(s({ link: 'javascript:alert(1)', color: 'red;position:fixed', fontFamily: '"}' })`<img src=x>`),
    );
    expect(await page.locator('.glyphsync-view').innerHTML()).toBe('<p>&lt;img src=x&gt;</p>');
  });

  test('an app draws its custom attributes', async () => {
    await run(({ show, attributed, s }) => {
      const text = attributed`Hi ${s({ mention: 'ana' })`@Ana`}`.setParagraphAttributes({ note: 1 });
      show(text, { decorate: (element, attributes) => (element.title = JSON.stringify(attributes)) });
    });
    expect(await page.getByTitle('{"mention":"ana"}').innerText()).toBe('@Ana');
    expect(await page.getByTitle('{"note":1}').innerText()).toBe('Hi @Ana');
  });

  test('a theme applies in a shadow root too, and can be taken back', async () => {
    await run(({ root, TextView, attributed, s }) => {
      window.text = attributed`${s({ link: '/' })`link`}`;
      window.view = new TextView(root.attachShadow({ mode: 'open' }), text, {
        theme: { linkColor: 'green', fontSize: '11px' },
      });
    });
    expect([await cssOf('link', 'color'), await cssOf('link', 'font-size')]).toEqual(['rgb(0, 128, 0)', '11px']);
    await page.evaluate(() => view.update(text, { theme: { linkColor: 'red' } }));
    expect([await cssOf('link', 'color'), await cssOf('link', 'font-size')]).toEqual(['rgb(255, 0, 0)', '20px']);
  });

  test('the mouse selects text, and the selection outlasts a change elsewhere', async () => {
    await run(({ show, attributed }) => show(attributed`first\nsecond  line`));
    const { x, y, width, height } = await boxOf('second line');
    await page.mouse.move(x + 1, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width - 1, y + height / 2);
    await page.mouse.up();
    await run(({ attributed }) => view.update(attributed`new\nlines\nsecond  line`));
    expect(await page.evaluate(() => String(getSelection()))).toBe('second  line');
    expect(await shown()).toBe('new¶lines¶second  line');
  });
});

describe('glyphs', () => {
  const sizes = () =>
    page.locator('.glyphsync-glyph').evaluateAll((all) => all.map((glyph) => [glyph.offsetWidth, glyph.offsetHeight]));

  test('follow the font, while a picture keeps its size within the line', async () => {
    await run(({ show, attributed, s, dot }) =>
      show(
        attributed(
          dot,
          s({ fontSize: 60 })(dot),
          s({ fontSize: 60, width: 30, height: 15 })(dot),
          s({ width: 900, height: 90 })(dot),
        ),
      ),
    );
    expect(await sizes()).toEqual([
      [24, 24],
      [96, 96],
      [40, 20],
      [600, 60],
    ]);
    const image = page.getByAltText('a blue dot').nth(1);
    await image.evaluate((element) => element.decode());
    expect(
      await pixelsOf(image, [
        [0.5, 0.5],
        [0.03, 0.03],
      ]),
    ).toEqual([
      [0, 0, 255],
      [255, 255, 255],
    ]);
  });

  test('show their description until the image arrives, and nothing moves then', async () => {
    await run(({ show, attributed, s, dotWithoutBytes, manualSource }) =>
      show(attributed(dotWithoutBytes, s({ bold: true })`after`), { glyphs: (window.source = manualSource()) }),
    );
    expect(await page.getByRole('img', { name: 'a blue dot' }).evaluate(({ tagName }) => tagName)).toBe('SPAN');
    const before = await boxOf('after');
    await page.evaluate(() => source.deliver());
    await page.getByAltText('a blue dot').evaluate((element) => element.decode());
    expect(await boxOf('after')).toEqual(before);
  });

  test('fall back on their description if the browser cannot decode them', async () => {
    await run(({ show, damagedDot }) => show(damagedDot));
    await expect.poll(() => page.getByTitle('a blue dot').count()).toBe(1);
  });
});

describe('a line limit', () => {
  const WORDS = 'aaaa bbbb cccc dddd eeee ffff gggg hhhh';

  test.each([
    ['tail', 1, WORDS, 'aaaa bbbb…'],
    ['head', 1, WORDS, '…gggg hhhh'],
    ['middle', 1, 'abcdefghijklmnopqrstuvwxyz', 'abcde…wxyz'],
    ['tail', 2, WORDS, 'aaaa bbbb cccc dddd…'],
    ['head', 2, WORDS, '…eeee ffff gggg hhhh'],
    ['tail', 4, WORDS, WORDS],
    ['tail', 1, 'abcdefghij', 'abcdefghij'],
    ['tail', 3, 'a\u2028b\nc\nd', 'a\nb¶c…'],
    ['tail', 2, 'a\n\nb', 'a…'],
    ['head', 2, 'a\nb\nc\nd', '…c¶d'],
    ['middle', 3, 'a\nb\nc\nd\ne\nf', 'a¶b…e¶f'],
  ])('%s, %i lines of ten columns: %j', async (truncation, lineLimit, string, wanted) => {
    await run(
      ({ show, columns, attributed }, [text, options]) => {
        columns(10);
        show(attributed(text), options);
      },
      [string, { truncation, lineLimit }],
    );
    expect(await shown()).toBe(wanted);
    expect(await page.evaluate(() => view.truncated)).toBe(wanted !== string);
  });

  test.each(['head', 'middle', 'tail'])('%s never cuts a grapheme', async (truncation) => {
    await run(({ show, attributed }, options) => show(attributed('👨‍👩‍👧🇫🇷e\u0301'.repeat(99)), options), {
      truncation,
      lineLimit: 1,
    });
    expect(await shown()).toMatch(/^(?:👨‍👩‍👧|🇫🇷|e\u0301|…){10,60}$/u);
  });

  test('counts lines of any height, and a table row as one', async () => {
    await run(({ show, attributed, s, dot }) => {
      const cell = (column) => s({ block: 'cell', cell: { table: 't', row: 1, column } })(column);
      const tall = attributed(
        'a',
        s({ fontSize: 70 })('B', dot),
        s({ baselineOffset: 90 })`c`,
        s({ script: 'sub' })`d`,
      );
      show(attributed.paragraphs(tall, cell('x'), cell('y'), 'last', 'hidden'), { lineLimit: 3 });
    });
    expect(await page.locator('.glyphsync-view').textContent()).toBe('aBcdxylast…');
  });

  test('keeps the numbers of list items, and asks only for the glyphs that show', async () => {
    await run(({ show, s, dot, manualSource }) => {
      const list = s({ block: 'number' }).paragraphs(dot, 'b', 'c', 'd');
      show(list, { lineLimit: 2, truncation: 'head', glyphs: (window.source = manualSource()) });
    });
    expect(await page.locator('li').evaluateAll((items) => items.map((item) => item.value + item.textContent))).toEqual(
      ['3…c', '4d'],
    );
    expect(await page.evaluate(() => source.listeners.size)).toBe(0);
  });

  test('follows the width, also of a view that was made off the page', async () => {
    await run(({ root, columns, TextView, attributed }, text) => {
      columns(10);
      const holder = document.createElement('div');
      window.view = new TextView(holder, attributed(text), { lineLimit: 1 });
      root.append(holder);
    }, WORDS);
    await expect.poll(shown).toBe('aaaa bbbb…');
    await run(({ columns }) => columns(15));
    await expect.poll(shown).toBe('aaaa bbbb cccc…');
    await run(({ columns }) => columns(50));
    await expect.poll(shown).toBe(WORDS);
  });

  test('is checked', async () => {
    await expect(run(({ show, dot }) => show(dot, { lineLimit: 0 }))).rejects.toThrow('a whole number from 1, not 0');
    await expect(run(({ show, dot }) => show(dot, { truncation: 'end' }))).rejects.toThrow('"tail", not "end"');
  });
});

test('100 mounts leave no node, listener, watcher, style sheet or image behind', async () => {
  const devtools = await page.context().newCDPSession(page);
  const mount = (times) =>
    run(async ({ root, TextView, attributed, dot, manualSource }, count) => {
      window.source ??= manualSource();
      window.urls = [];
      for (let round = 0; round < count; round++) {
        const mounted = new TextView(root, attributed(dot, 'word '.repeat(50)), { lineLimit: 2, glyphs: source });
        urls.push(mounted.element.querySelector('img').src);
        document.fonts.dispatchEvent(new Event('loadingdone'));
        mounted.destroy();
      }
      await new Promise(requestAnimationFrame);
    }, times);
  const census = async () => {
    await devtools.send('HeapProfiler.collectGarbage');
    const held = await page.evaluate(() => [source.listeners.size, document.adoptedStyleSheets.length]);
    return { ...(await devtools.send('Memory.getDOMCounters')), held };
  };
  await mount(1);
  const first = await census();
  await mount(100);
  await expect.poll(async () => (await census()).nodes).toBeLessThanOrEqual(first.nodes);
  expect((await census()).jsEventListeners).toBeLessThanOrEqual(first.jsEventListeners);
  expect((await census()).held).toEqual([0, 2]);
  const fetched = await page.evaluate(async () =>
    (await Promise.allSettled(urls.map((url) => fetch(url)))).map(({ status }) => status),
  );
  expect(fetched).toEqual(Array(100).fill('rejected'));
});
