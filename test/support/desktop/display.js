// A screen of one browser's own, with a real keyboard, mouse and clipboard. Only such a screen shows the caret.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const SCREEN = { width: 1000, height: 760 };

/** Starts a program in a process group of its own, so that `stop` also ends whatever it started. */
export function startProgram(program, args, env, stdio = ['ignore', 'ignore', 'pipe']) {
  const child = spawn(program, args, { env, stdio, detached: true });
  const ended = new Promise((resolve) => child.on('exit', resolve).on('error', resolve));
  function kill() {
    try {
      process.kill(-child.pid, 'SIGTERM');
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }
  process.on('exit', kill);
  child.stderr?.resume();
  return {
    child,
    ended,
    async stop() {
      process.off('exit', kill);
      kill();
      await ended;
    },
  };
}

/** Xvfb keeps its screen in a file, in the format of `xwd`. */
function readScreen(path) {
  const file = readFileSync(path);
  const [header, bytesPerLine, colors] = [0, 48, 76].map((offset) => file.readUInt32BE(offset));
  const start = header + colors * 12;
  return (x, y) => {
    const at = start + Math.round(y) * bytesPerLine + Math.round(x) * 4;
    return [file[at + 2], file[at + 1], file[at]];
  };
}

export async function startDisplay(home) {
  const screen = ['-screen', '0', `${SCREEN.width}x${SCREEN.height}x24`];
  const args = ['-displayfd', '1', '-nolisten', 'tcp', '-noreset', '-nocursor', '-fbdir', home, ...screen];
  const server = startProgram('Xvfb', args, process.env, ['ignore', 'pipe', 'ignore']);
  const [number] = await once(server.child.stdout, 'data');
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    DISPLAY: `:${String(number).trim()}`,
    LANG: 'C.UTF-8',
    GDK_BACKEND: 'x11',
    GTK_IM_MODULE: 'gtk-im-context-simple',
    NO_AT_BRIDGE: '1',
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    LIBGL_ALWAYS_SOFTWARE: '1',
  };
  const run = async (program, ...rest) => (await promisify(execFile)(program, rest.map(String), { env })).stdout;
  // A layout with dead keys.
  await run('setxkbmap', 'us', '-variant', 'altgr-intl');
  let owner;

  return {
    env,
    xdotool: (...rest) => run('xdotool', ...rest),
    /** The screen as it is now: a function from a point to `[red, green, blue]`. */
    capture: () => readScreen(join(home, 'Xvfb_screen0')),
    readClipboard: (type) => run('xclip', '-selection', 'clipboard', '-target', type, '-out'),
    /** Offers one flavour, as another program would. */
    async writeClipboard(type, content) {
      await owner?.stop();
      owner = startProgram('xclip', ['-selection', 'clipboard', '-target', type, '-quiet'], env, 'pipe');
      owner.child.stdin.end(content);
      // It speaks once it owns the clipboard.
      await once(owner.child.stderr, 'data');
    },
    async close() {
      await owner?.stop();
      await server.stop();
    },
  };
}
