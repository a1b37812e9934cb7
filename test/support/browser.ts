/* Debian's Chromium, without a window. Guard its tests with `hasTools("chromium")`. */
import { launch, type Browser, type Page } from "puppeteer-core";
import { expect, onTestFinished } from "vitest";

export function launchBrowser(): Promise<Browser> {
  return launch({
    executablePath: "/usr/bin/chromium",
    pipe: true,
    timeout: 120_000,
    defaultViewport: { width: 1360, height: 860 },
    args: [
      // Chromium refuses to run as root with its sandbox, and CI is root.
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
      "--disable-gpu",
      "--no-proxy-server",
      // No name resolves, so neither a page nor the browser itself contacts another host.
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

/** A tab that lasts for the current test. `faults` collects its errors and dialogs. */
export async function openTab(browser: Browser): Promise<{ page: Page; faults: string[] }> {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  page.setDefaultTimeout(60_000);
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("dialog", (dialog) => {
    faults.push(`dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  return { page, faults };
}

/** The text of each element that matches. */
export const textsOf = (page: Page, selector: string): Promise<string[]> =>
  page.$$eval(selector, (elements) => elements.map((element) => element.textContent ?? ""));

/** An expectation of `textsOf`, which waits for the page. */
export const shown = (page: Page, selector: string) =>
  expect.poll(() => textsOf(page, selector), { timeout: 60_000, interval: 20 });

export const clickLink = (page: Page, text: string) => page.locator(`a::-p-text(${text})`).click();
