import S3rver from "s3rver";
import { onTestFinished } from "vitest";
import { temporaryDirectory } from "./temporary.ts";

/** The only account that the server knows. */
export const S3_ACCOUNT = { id: "S3RVER", secret: "S3RVER" };

/** An S3-compatible server on 127.0.0.1 with the bucket "binaries". Returns its URL. */
export async function temporaryS3(): Promise<string> {
  const server = new S3rver({
    address: "127.0.0.1",
    port: 0,
    silent: true,
    vhostBuckets: false,
    directory: temporaryDirectory(),
    configureBuckets: [{ name: "binaries" }],
  });
  const { port } = await server.run();
  onTestFinished(() => {
    server.httpServer.closeAllConnections();
    return server.close();
  });
  return `http://127.0.0.1:${port}`;
}
