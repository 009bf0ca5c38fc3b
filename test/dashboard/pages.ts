import { afterAll, expect, onTestFinished } from 'vitest';
import { until } from '../../tools/cluster/fleet.js';
import { findChromium, launchChromium } from '../../tools/cluster/browser.js';
import { need } from '../support/requirements.js';

export const MARKUP = '<img src=x onerror=alert(1)>';

let browser;
afterAll(async () => (await browser)?.close());

/** A page of a new browser profile. `problems` gathers its errors and dialogs. */
export async function newPage(context, options = {}) {
  need(context, findChromium(), 'chromium');
  const page = await (await (browser ??= launchChromium())).newPage(options);
  onTestFinished(() => page.close());
  page.setDefaultTimeout(60_000);
  const problems = [];
  page.on('console', (entry) => entry.type() === 'error' && problems.push(entry.text()));
  page.on('pageerror', (error) => problems.push(error.stack));
  page.on('dialog', (dialog) => problems.push(dialog.message()) && dialog.dismiss());
  return Object.assign(page, { problems });
}

export const card = (page, name) => page.getByRole('region', { name, exact: true });
export const button = (page, name) => page.getByRole('button', { name, exact: true });

/** The text of one of the headline numbers. */
export function figureOf(page, label) {
  return page.locator(`.figures dt:text-is("${label}") + dd`).innerText();
}

export function showsStatus(page, word) {
  return page.locator('.title .badge', { hasText: word }).waitFor();
}

/** How many pixels of a chart have the colour of that name in the style sheet. */
function inkOf(chart, colour) {
  return chart.locator('canvas').evaluate((canvas, name) => {
    const hex = getComputedStyle(canvas).getPropertyValue(`--${name}`);
    const wanted = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
      count += Number(
        data[at + 3] > 99 && wanted.every((it, k) => Math.abs(data[at + k] - it) < 9),
      );
    }
    return count;
  }, colour);
}

/** Waits for a chart to have more than a speck of that colour. */
export function drawsIn(chart, colour) {
  return until(`a chart to draw in ${colour}`, async () => (await inkOf(chart, colour)) > 10);
}

export async function expectToFitAPhone(page) {
  const size = page.viewportSize();
  await page.setViewportSize({ width: 390, height: 800 });
  const width = () => page.evaluate(() => document.documentElement.scrollWidth);
  await expect.poll(width, { timeout: 30_000 }).toBe(390);
  await page.setViewportSize(size);
}
