// What some suites need beyond Node and npm. A suite declares its needs by its path.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root } from './setup.js';

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findProgram(names, otherFolders = []) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...otherFolders];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

export function findChromium() {
  const setting = process.env.CHROMIUM_PATH;
  if (setting) {
    if (!isExecutable(setting)) throw new Error(`CHROMIUM_PATH is "${setting}", which is not a program.`);
    return setting;
  }
  return findProgram(
    ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe', 'Google Chrome'],
    ['/Applications/Google Chrome.app/Contents/MacOS'],
  );
}

export const findFirefox = () => findProgram(['firefox-esr', 'firefox']);

/** WebKitGTK's own browser, which Debian keeps among the libraries. */
export function findMiniBrowser() {
  const libraries = existsSync('/usr/lib') ? readdirSync('/usr/lib').filter((name) => name.includes('-linux-')) : [];
  return findProgram(
    ['MiniBrowser'],
    libraries.flatMap((name) => ['webkit2gtk-4.1', 'webkitgtk-6.0'].map((api) => join('/usr/lib', name, api))),
  );
}

/** Debian keeps PostgreSQL's server programs off the PATH. */
export function findPostgresProgram(name) {
  const base = '/usr/lib/postgresql';
  const versions = existsSync(base) ? readdirSync(base) : [];
  return findProgram(
    [name],
    versions.map((version) => join(base, version, 'bin')),
  );
}

export const corpusFolder = process.env.GLYPHSYNC_CORPUS ?? join(root, '..', 'shared', 'corpus');

export const requirements = [
  {
    name: 'Chromium',
    suites: 'test/browser/**',
    isMet: findChromium,
    debianPackages: ['chromium', 'fonts-noto-color-emoji'],
    remedy: 'or set CHROMIUM_PATH to a Chromium or Chrome',
  },
  {
    name: 'WebKitGTK, Firefox and an X server',
    suites: 'test/browser/engines/**',
    isMet: () =>
      findFirefox() &&
      findMiniBrowser() &&
      ['WebKitWebDriver', 'Xvfb', 'xdotool', 'xclip', 'setxkbmap'].every((name) => findProgram([name])),
    debianPackages: ['webkit2gtk-driver', 'firefox-esr', 'xvfb', 'xdotool', 'xclip', 'x11-xkb-utils'],
  },
  {
    name: 'PostgreSQL and Redis',
    suites: 'test/cluster/**',
    isMet: () => findPostgresProgram('initdb') && findProgram(['redis-server']),
    debianPackages: ['postgresql', 'redis-server'],
  },
  {
    name: 'PgBouncer and openssl',
    suites: 'test/cluster/deployments.*',
    isMet: () => findProgram(['pgbouncer'], ['/usr/sbin']) && findProgram(['openssl']),
    debianPackages: ['pgbouncer', 'openssl'],
  },
  {
    name: 'Chromium, git and a git checkout',
    suites: 'test/package/install.*',
    isMet: () => findChromium() && findProgram(['git']) && existsSync(join(root, '.git')),
    debianPackages: ['chromium', 'git'],
  },
  {
    name: 'Chromium',
    suites: 'test/package/client.*',
    isMet: findChromium,
    debianPackages: ['chromium'],
  },
  {
    name: 'git and a clone with its history',
    suites: '**/*.released.*',
    isMet: () => spawnSync('git', ['cat-file', '-e', 'f181dc1^{commit}'], { cwd: root }).status === 0,
    debianPackages: ['git'],
    remedy: 'and in a shallow clone "git fetch --unshallow"',
  },
  {
    name: 'bash and curl',
    suites: 'test/docs/**',
    isMet: () => findProgram(['bash']) && findProgram(['curl']),
    debianPackages: ['curl'],
  },
  {
    name: 'pandoc',
    suites: '**/*.pandoc.*',
    isMet: () => findProgram(['pandoc']),
    debianPackages: ['pandoc'],
  },
  {
    name: 'LibreOffice',
    suites: '**/*.libreoffice.*',
    isMet: () => findProgram(['soffice']),
    debianPackages: ['libreoffice-writer'],
  },
  {
    name: 'Python',
    suites: '**/*.python.*',
    isMet: () => findProgram(['python3']),
    debianPackages: ['python3'],
  },
  {
    name: 'the corpus of public sample files',
    suites: '**/*.corpus.*',
    isMet: () => existsSync(corpusFolder),
    // For a CI service that has no copy of it.
    isWaived: process.env.GLYPHSYNC_CORPUS === 'none',
    remedy: 'set GLYPHSYNC_CORPUS to its folder',
  },
];
