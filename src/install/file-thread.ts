/* The entry of the threads of src/system/file-threads.ts. Importing a module defines its jobs. */
import { parentPort } from "node:worker_threads";
import "../abi/record/write-mentions.ts";
import "../build/install-manifest.ts";
import "../buildcache/pack.ts";
import "../buildcache/relocate/relocate-prefix.ts";
import "../buildcache/unpack.ts";
import "../buildcache/verified-download.ts";
import { serveFileJobs } from "../system/file-threads.ts";

if (parentPort) serveFileJobs(parentPort);
