// Starts each engine in a window. A driver only loads pages and runs script in them: `goto`, `run` and `close`.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { WebSocket } from 'ws';
import { findFirefox, findMiniBrowser } from '../../../scripts/requirements.js';
import { launchOptions } from '../browser.js';
import { freePort } from '../ports.js';
import { startProgram } from './display.js';

async function startChromium({ env }) {
  const options = launchOptions();
  const args = [...options.args, '--window-position=0,0'];
  const browser = await chromium.launch({ ...options, args, env, headless: false });
  const page = await (await browser.newContext({ viewport: null })).newPage();
  return {
    windowClass: 'chrom',
    goto: (url) => page.goto(url),
    run: (expression) => page.evaluate(expression),
    close: () => browser.close(),
  };
}

/** Through classic WebDriver. */
async function startWebKit({ env }) {
  const port = await freePort();
  const driver = startProgram('WebKitWebDriver', [`--port=${port}`], { ...env, WEBKIT_DISABLE_COMPOSITING_MODE: '1' });
  async function send(path, body) {
    const response = await fetch(
      `http://127.0.0.1:${port}${path}`,
      body && { method: 'POST', body: JSON.stringify(body) },
    );
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  }
  for (let tries = 0; tries < 600 && !(await send('/status').catch(() => false)); tries++) await sleep(50);
  const browserOptions = { binary: findMiniBrowser(), args: ['--automation'] };
  const { sessionId } = await send('/session', {
    capabilities: { alwaysMatch: { 'webkitgtk:browserOptions': browserOptions, timeouts: { script: 300_000 } } },
  });
  const session = `/session/${sessionId}`;
  return {
    windowClass: 'MiniBrowser',
    goto: (url) => send(`${session}/url`, { url }),
    run: (expression) => send(`${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    close: () => driver.stop(),
  };
}

const FIREFOX_PREFERENCES = {
  // Pages are on 127.0.0.1, so with no names to look up Firefox reaches nothing else.
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.manage-offline-status': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'app.normandy.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.search.suggest.enabled': false,
  'browser.aboutwelcome.enabled': false,
  'termsofuse.bypassNotification': true,
  'dom.ipc.processPrelaunch.enabled': false,
  // The remote agent would have Firefox ignore the keyboard focus of the screen.
  'focusmanager.testmode': false,
};

/** Through WebDriver BiDi, which Firefox speaks with no driver. */
async function startFirefox({ env }) {
  const profile = join(env.HOME, 'firefox');
  mkdirSync(profile);
  const line = ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`;
  writeFileSync(join(profile, 'user.js'), Object.entries(FIREFOX_PREFERENCES).map(line).join(''));
  const args = ['--no-remote', '--profile', profile, '--remote-debugging-port', '0', 'about:blank'];
  const firefox = startProgram(findFirefox(), args, { ...env, MOZ_DISABLE_NONLOCAL_CONNECTIONS: '1' });
  const address = await new Promise((resolve, reject) => {
    let output = '';
    firefox.child.stderr.on('data', (text) => {
      const found = /BiDi listening on (ws:\S+)\n/.exec((output += text));
      if (found) resolve(found[1]);
    });
    void firefox.ended.then(() => reject(new Error(`Firefox ended: ${output}`)));
  });
  const socket = new WebSocket(`${address}/session`);
  await once(socket, 'open');
  socket.on('message', (data) => {
    const message = JSON.parse(data);
    socket.emit(`answer ${message.id}`, message);
  });
  let count = 0;
  async function send(method, params) {
    const id = ++count;
    socket.send(JSON.stringify({ id, method, params }));
    const [{ result, error, message }] = await once(socket, `answer ${id}`);
    if (error) throw new Error(`Firefox: ${error}: ${message}`);
    return result;
  }
  await send('session.new', { capabilities: {} });
  // The first tab keeps the keyboard in its address bar.
  const { context } = await send('browsingContext.create', { type: 'tab' });
  await send('browsingContext.activate', { context });
  return {
    windowClass: 'firefox',
    goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    async run(expression) {
      const answer = await send('script.evaluate', { expression, target: { context }, awaitPromise: true });
      if (answer.type === 'exception') throw new Error(`Firefox: ${answer.exceptionDetails.text}`);
      return answer.result.value;
    },
    close() {
      socket.terminate();
      return firefox.stop();
    },
  };
}

export const DRIVERS = { Chromium: startChromium, WebKit: startWebKit, Firefox: startFirefox };
