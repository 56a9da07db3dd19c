import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterTest } from './project.js';
import { PATIENCE } from './server.js';

/** The headless shell comes first: it opens a page for a fifth of the processor time, since it builds no window. */
const NAMES = [
  'chromium-headless-shell',
  'chrome-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'chrome',
  'chrome.exe',
];
const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

/** The first of the programs that is on PATH. */
export function onPath(names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((file) => existsSync(file));
}

/** The browser that BROCSMITH_BROWSER names, or else one on PATH. */
export function findBrowser() {
  const named = process.env.BROCSMITH_BROWSER;
  return named ? [named].find((file) => existsSync(file)) : onPath(NAMES);
}

export async function launchBrowser() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: findBrowser(), args: QUIET });
}

/**
 * Call it in a `describe`. The suite shares one headless browser, and is skipped if there is none. Returns a function
 * that opens a page in a fresh context, closed after the test; `page.errors` collects what goes wrong in its console.
 */
export function useBrowser() {
  let browser;
  before(async function () {
    if (findBrowser() === undefined) this.skip();
    browser = await launchBrowser();
  });
  after(() => browser?.close());
  return async (options = {}) => {
    const context = await browser.newContext(options);
    context.setDefaultTimeout(PATIENCE);
    afterTest(() => context.close());
    const page = await context.newPage();
    page.errors = [];
    page.on('pageerror', (error) => page.errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && page.errors.push(message.text()));
    return page;
  };
}
