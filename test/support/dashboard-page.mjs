// A page of the dashboard in Chromium, read and worked as a visitor would.
/* global document, innerWidth, NodeFilter */
import { readFileSync } from 'node:fs';
import { expect, vi } from 'vitest';
import { openPage } from './browser.mjs';

const WIDE = { width: 1440, height: 900 };
const NARROW = { width: 390, height: 844 };

/** Runs in the browser. Gives the texts that stick out of a box around them, or lie on another text. */
function spoiltTexts() {
  const walker = document.createTreeWalker(document.querySelector('main'), NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) {
    const { data, parentElement } = walker.currentNode;
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    if (data.trim()) for (const box of range.getClientRects()) texts.push({ data, parentElement, box });
  }
  const isOutside = (box, { left, right, top, bottom }) =>
    box.left < left - 1 || box.right > right + 1 || box.top < top - 3 || box.bottom > bottom + 3;
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  const sticksOut = ({ box, parentElement }) =>
    box.right > innerWidth ||
    ['.v-btn', '.card', '.nrdb-ui-widget', '.v-card']
      .map((frame) => parentElement.closest(frame))
      .some((frame) => frame && isOutside(box, frame.getBoundingClientRect()));
  if (texts.length < 5) return ['The page is empty.'];
  return texts
    .filter((text) => sticksOut(text) || texts.some((other) => other !== text && overlap(text.box, other.box)))
    .map(({ data }) => data);
}

export async function openDashboard(browser, red, path, options) {
  const page = await openPage(browser, `${red.url}/dashboard/${path}`, { viewport: WIDE, ...options });
  const textsOf = async (selector) =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
  // `expect.poll` cannot be used in tests that run side by side.
  const until = (check, timeout = 25_000) => vi.waitFor(check, { timeout, interval: 200 });
  const press = (name) => page.getByRole('button', { name }).click();
  return {
    page,
    press,
    textsOf,
    /** Waits until one of the elements has this text. */
    sees: (selector, pattern, timeout) =>
      until(async () => expect(await textsOf(selector)).toContainEqual(expect.stringMatching(pattern)), timeout),
    seesNo: (selector) => until(async () => expect(await textsOf(selector)).toEqual([])),
    /** Nothing is cut off or overprinted, on a desk or on a phone. */
    async fits() {
      for (const size of [NARROW, WIDE]) {
        await page.setViewportSize(size);
        await until(async () => expect(await page.evaluate(spoiltTexts)).toEqual([]));
      }
    },
    async download() {
      const [file] = await Promise.all([page.waitForEvent('download'), press('Download CSV')]);
      return {
        name: file.suggestedFilename(),
        lines: readFileSync(await file.path(), 'utf8')
          .trimEnd()
          .split('\r\n'),
      };
    },
  };
}
