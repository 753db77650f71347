// These functions run in the page. A task that is posted in an animation frame runs once that frame is painted.

/** Milliseconds from the start of navigation until text that can be edited is painted. */
export async function firstScreen() {
  const isShown = () => document.querySelector('.editor[contenteditable=true] p');
  await new Promise((resolve) => {
    const observer = new MutationObserver(check);
    function check() {
      if (isShown()) resolve(observer.disconnect());
    }
    observer.observe(document, { childList: true, subtree: true, attributeFilter: ['contenteditable'] });
    check();
  });
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now();
}

/** Waits until opening is over, puts the caret in the middle of the document, and starts to time keys. */
export async function startTiming() {
  const frames = async (count) => {
    for (let quick = 0, tries = 0; quick < count && tries < 20 * count; tries++) {
      const start = performance.now();
      await new Promise((resolve) => requestAnimationFrame(resolve));
      quick = performance.now() - start < 50 ? quick + 1 : 0;
    }
  };
  const root = document.querySelector('.editor');
  while (document.querySelector('.word-count')?.textContent === '') await frames(1);
  await frames(20);
  const paragraphs = root.querySelectorAll('p');
  const paragraph = paragraphs[paragraphs.length >> 1];
  root.focus({ preventScroll: true });
  getSelection().collapse(paragraph.firstChild.firstChild, 9);
  paragraph.scrollIntoView({ block: 'center' });
  await frames(20);

  let pressed;
  window.keyTimes = [];
  addEventListener('keydown', ({ timeStamp }) => (pressed = timeStamp), true);
  new MutationObserver(() => {
    const start = pressed;
    pressed = undefined;
    if (start === undefined) return;
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => window.keyTimes.push(performance.now() - start);
    requestAnimationFrame(() => port2.postMessage(null));
  }).observe(root, { childList: true, characterData: true, subtree: true });
}

export const contentOfEditor = () => {
  const root = document.querySelector('.editor');
  return { characters: root.textContent.length, paragraphs: root.querySelectorAll('p').length };
};
