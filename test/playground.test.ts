// The playground and the reports, in the Chromium on PATH. The pages are served by this test, on the loopback address.
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { buildSite, POLICY, serve } from "../examples/playground/site.mjs";
import { setUp } from "../scripts/checkout.mjs";

const executablePath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);
const data = (path) => join(import.meta.dirname, "reference/data", path);
const text = (path) => readFileSync(data(path), "utf8");

describe.skipIf(!executablePath)(`the playground${executablePath ? "" : " (skipped: no chromium on PATH)"}`, () => {
  let browser: Browser;
  let site: Map<string, unknown>;
  const servers = [];

  beforeAll(async () => {
    await setUp("modules");
    [site, browser] = await Promise.all([buildSite(), chromium.launch({ executablePath })]);
  }, 600_000);

  afterAll(async () => {
    await browser?.close();
    for (const server of servers) server.close();
  });

  /** A fresh page, with all that it asks of the network and all that goes wrong in it. */
  async function visit({ policy = POLICY, width = 1280 } = {}) {
    const { server, url } = await serve(site, { policy });
    servers.push(server);
    const page = await browser.newPage({ viewport: { width, height: 800 } });
    page.setDefaultTimeout(90_000);
    const [requests, faults] = [[], []];
    page.context().on("request", (request) => requests.push(`${request.method()} ${request.url().replace(url, "/")}`));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await page.goto(url);
    const report = page.frameLocator("#report");
    const settled = () => page.locator("#form[aria-busy=false]").waitFor();
    return {
      page,
      report,
      requests,
      faults,
      fact: (name) => report.locator(`dt:text-is("${name}") + dd`).textContent(),
      settled,
      async fit(fields) {
        for (const [id, value] of Object.entries(fields)) await page.fill(`#${id}`, value);
        await page.click("#run");
        await settled();
      },
    };
  }

  test.each([
    ["WebAssembly", POLICY],
    ["JavaScript", POLICY.replace(" 'wasm-unsafe-eval'", "")],
  ])("fits pasted data in %s, as the content policy allows, and gives the forecast", async (engine, policy) => {
    const { page, report, requests, faults, fact, fit } = await visit({ policy });
    await fit({ data: text("open/presidents.csv"), formula: "ar(3)", steps: "4" });
    expect(await page.textContent("#status")).toBe(`Fitted ar(3), in ${engine}.`);
    // From R: arima(presidents, c(3, 0, 0)), and predict(…, 4).
    expect(await fact("log-likelihood")).toBe("-414.08");
    expect(await report.locator("svg:visible").count()).toBeGreaterThanOrEqual(8);

    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#forecast-link")]);
    const [header, first, ...rest] = readFileSync(await download.path(), "utf8")
      .trim()
      .split("\n");
    expect([download.suggestedFilename(), header, rest.length]).toEqual([
      "forecast.csv",
      "time,mean,sd,lower,upper",
      3,
    ]);
    const [time, mean, sd] = first.split(",");
    expect(time).toBe("1975-01-01");
    expect(Number(mean)).toBeCloseTo(29.84, 1);
    expect(Number(sd)).toBeCloseTo(9.007, 2);

    expect(requests.filter((request) => !/^GET (\/([\w-]+\.(js|css))?$|blob:)/.test(request))).toEqual([]);
    expect(faults.filter((fault) => engine === "WebAssembly" || !/WebAssembly/.test(fault))).toEqual([]);
  });

  test("every sample gives a report and a forecast, which fit a phone", async () => {
    const { page, report, faults, settled } = await visit({ width: 360 });
    const labels = await page.locator("#sample option:not([value=''])").allTextContents();
    expect(labels.length).toBeGreaterThan(3);
    const overflow = (root) => root.scrollWidth - root.clientWidth;
    for (const label of labels) {
      await page.selectOption("#sample", { label });
      await report.locator(`h1:text-is("${label}")`).waitFor();
      await settled();
      expect(await page.locator(".error").allTextContents()).toEqual(["", "", ""]);
      expect(await page.isVisible("#forecast-link")).toBe(true);
      expect([await page.locator("html").evaluate(overflow), await report.locator("html").evaluate(overflow)]).toEqual([
        0, 0,
      ]);
      // No label is cut off by the edge of its plot.
      const cut = await report.locator("svg:visible").evaluateAll((plots) =>
        plots.flatMap((svg) => {
          const frame = svg.getBoundingClientRect();
          const outside = (box) =>
            box.left < frame.left - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1;
          return [...svg.querySelectorAll("text")]
            .filter((each) => outside(each.getBoundingClientRect()))
            .map((each) => each.textContent);
        }),
      );
      expect(cut).toEqual([]);
    }
    expect(faults).toEqual([]);
  }, 300_000);

  test("reads an opened file from its bytes, and chooses a model for a dropped one", async () => {
    const { page, report, fact, settled } = await visit();
    await page.fill("#formula", "car(1)");
    await page.setInputFiles("#file", data("made/ozone-utf16.txt"));
    // From R: arima(ozone, c(1, 0, 0)) on the daily grid.
    expect(await fact("log-likelihood")).toBe("-551.86");

    await page.fill("#formula", "");
    const dataTransfer = await page.evaluateHandle(
      (contents) => {
        const carried = new DataTransfer();
        carried.items.add(new File([contents], "<i>lh.csv"));
        return carried;
      },
      text("open/lh.csv").replace("hormone", "<i>hormone"),
    );
    await page.dispatchEvent("main", "drop", { dataTransfer });
    await report.locator('h1:text-is("<i>lh.csv")').waitFor();
    await settled();
    expect(await page.textContent("#status")).toMatch(/^Chose ar/);
    expect([await page.locator("i").count(), await report.locator("i").count()]).toEqual([0, 0]);
  });

  test("shows each error beside its field, and keeps what was typed", async () => {
    const { page, fact, fit } = await visit();
    const errors = () => page.locator(".error").allTextContents();
    await fit({});
    expect(await errors()).toEqual([expect.stringMatching(/Pick a sample/), "", ""]);
    await fit({ data: "t,y\n1,2\n2,3\n3,4x\n4,1\n5,2\n6,4", formula: "ar(1)" });
    expect(await errors()).toEqual([expect.stringMatching(/line 4.*"4x"/), "", ""]);
    await fit({ data: text("open/lh.csv"), formula: "arma2(1,1)" });
    expect(await errors()).toEqual(["", expect.stringMatching(/Did you mean "arma"/), ""]);
    expect(await page.locator("[aria-invalid=true]").inputValue()).toBe("arma2(1,1)");
    await fit({ formula: "ar(1)", steps: "0" });
    expect(await errors()).toEqual(["", "", expect.stringMatching(/at least 1/)]);
    expect([await fact("log-likelihood"), await page.isVisible("#forecast-link")]).toEqual(["-29.38", false]);
    await fit({ steps: "3" });
    expect(await errors()).toEqual(["", "", ""]);
  });

  test("a long search can be cancelled, and the next fit works", async () => {
    const { page, fact, fit } = await visit();
    await page.fill("#formula", "arma(1:15, 1:15)");
    await page.setInputFiles("#file", data("open/dem-gbp.csv"));
    await page.locator("#status", { hasText: "evaluations" }).waitFor();
    await Promise.all([new Promise((closed) => page.workers()[0].once("close", closed)), page.click("#cancel")]);
    expect([await page.textContent("#status"), await page.isVisible("#report")]).toEqual(["Cancelled.", false]);
    await fit({ data: text("open/lh.csv"), formula: "ar(1)" });
    expect(await fact("log-likelihood")).toBe("-29.38");
  });
});
