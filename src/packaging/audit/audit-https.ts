import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import type { DownloadOptions } from "../../system/download.ts";
import { HttpClient } from "../../system/http-client.ts";
import { error, type Finding } from "./finding.ts";

const REQUESTS_AT_ONCE = 8;

/** Asks the site of each plain-http homepage whether it also answers over https. */
export async function auditHttps(
  recipes: readonly RecipeMetadata[],
  download: DownloadOptions,
): Promise<Finding[]> {
  const client = new HttpClient({ ...download, attempts: 1 });
  const findings = await mapConcurrently(
    recipes,
    REQUESTS_AT_ONCE,
    async ({ name, homepage = "", files }): Promise<Finding[]> => {
      const secure = homepage.replace(/^http:/, "https:");
      if (secure === homepage || !URL.canParse(secure)) return [];
      const answers = await client
        .send(
          new URL(secure),
          { method: "HEAD" },
          async ({ statusCode, url }) => statusCode === 200 && url.protocol === "https:",
        )
        .catch(() => false);
      if (!answers) return [];
      const problem = error(`The homepage ${homepage} uses http.`, `${secure} works.`);
      return [
        { ...problem, check: "PKG-HTTPS-DIRECTIVES", package: name, source: { file: files[0] } },
      ];
    },
  );
  return findings.flat();
}
